#!/usr/bin/env bash
# The one step of `action.yml`: fetch a release, verify it, and run `manifest check`.
# It must work in macOS's bash 3.2, and in Git's on Windows.
set -euo pipefail

fail() {
  # A line break in an input must not start another command for the runner.
  echo "::error::${1//[$'\r\n']/ }"
  exit 2
}

digest() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum --algorithm 256; fi <"$1" | cut -c 1-64
}

fetch() {
  curl --fail --silent --show-error --location --proto-redir =https --retry 3 --output "$folder/$1" \
    --url "$releases/v$version/$1" || fail "cannot download $releases/v$version/$1"
}

version=${INPUT_VERSION:-$(sed -n 's/^version = "\(.*\)".*/\1/p' "$GITHUB_ACTION_PATH/Cargo.toml")}
version=${version#v}
[[ $version =~ ^[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.]+)?$ ]] ||
  fail "the input 'version' must name one release, such as 0.1.0, and not '$version'"

[[ -n $INPUT_RELEASES$ACTION_REPOSITORY ]] || fail "a copy of this action in your own repository needs the input 'releases'"
releases=${INPUT_RELEASES:-$GITHUB_SERVER_URL/$ACTION_REPOSITORY/releases/download}
releases=${releases%/}

case $RUNNER_ARCH in
  X64) processor=x86_64 ;;
  ARM64) processor=aarch64 ;;
  *) fail "there is no release for the processor $RUNNER_ARCH" ;;
esac
name=manifest-$version-$(tr '[:upper:]' '[:lower:]' <<<"$RUNNER_OS")-$processor
if [[ $RUNNER_OS == Windows ]]; then archive=$name.zip; else archive=$name.tar.gz; fi

folder=$(mktemp -d "${RUNNER_TEMP//\\//}/manifest.XXXXXX")
fetch SHA256SUMS
found=$(digest "$folder/SHA256SUMS")
[[ -z $INPUT_SHA256 || $found == "$(tr A-F a-f <<<"$INPUT_SHA256")" ]] ||
  fail "SHA256SUMS has the digest $found, but the input 'sha256' is $INPUT_SHA256"
listed=$(awk -v name="$archive" '$2 == name { print $1 }' "$folder/SHA256SUMS")
[[ -n $listed ]] || fail "release $version has no $archive"
fetch "$archive"
found=$(digest "$folder/$archive")
[[ $found == "$listed" ]] || fail "$archive has the digest $found, but SHA256SUMS lists $listed"

if [[ $RUNNER_OS == Windows ]]; then
  unzip -q "$folder/$archive" -d "$folder/$name"
  program=$folder/$name/manifest.exe
else
  tar -xzf "$folder/$archive" -C "$folder"
  program=$folder/$name/manifest
fi
echo "$folder/$name" >>"$GITHUB_PATH"

paths=()
while read -r path; do
  [[ -z $path ]] || paths+=("$path")
done <<<"$INPUT_PATHS"
[[ ${#paths[@]} -gt 0 ]] || paths=(.)

# `actions/checkout` may have put the repository into a folder, so git runs where the paths lead.
checkout=${paths[0]}
until [[ -d $checkout ]]; do checkout=$(dirname -- "$checkout"); done
repository() {
  git -C "$checkout" "$@"
}

since=$INPUT_SINCE
refspec=
case $since:$GITHUB_EVENT_NAME in
  auto:pull_request)
    since=refs/remotes/origin/$GITHUB_BASE_REF
    refspec=+refs/heads/$GITHUB_BASE_REF:$since
    ;;
  auto:merge_group)
    since=$MERGE_GROUP_BASE
    refspec=$since
    ;;
  auto:* | none:*) since= ;;
esac

# `actions/checkout` fetches neither the history nor the base branch, unless it is told to.
if [[ -n $refspec ]]; then
  if [[ $(repository rev-parse --is-shallow-repository) == true ]]; then
    repository fetch --quiet --no-tags --unshallow origin "$(repository rev-parse HEAD)" "$refspec"
  elif ! repository rev-parse --verify --quiet "$since^{commit}" >/dev/null; then
    repository fetch --quiet --no-tags origin "$refspec"
  fi || fail "cannot fetch the base branch; give actions/checkout 'fetch-depth: 0'"
fi

# A sparse checkout is a partial clone, and `manifest` fetches nothing. To compare the changed files,
# git fetches their earlier content. If it cannot, `manifest` says what is wrong.
if [[ -n $since && $(repository config remote.origin.promisor) == true ]]; then
  repository diff --shortstat --no-ext-diff --no-textconv --end-of-options "$since...HEAD" >/dev/null || true
fi

arguments=(check --format github)
[[ -z $since ]] || arguments+=("--since=$since")
# The input 'version' may name a release that has no such report.
if [[ -n ${GITHUB_STEP_SUMMARY:-} && $("$program" check --help) == *markdown* ]]; then
  arguments+=("--report=markdown=$folder/summary.md")
fi
set -o noglob # `--allow foton/*` names rules, not files
for option in $INPUT_OPTIONS; do arguments+=("$option"); done

status=0
"$program" "${arguments[@]}" -- "${paths[@]}" || status=$?
[[ ! -f $folder/summary.md ]] || cat "$folder/summary.md" >>"$GITHUB_STEP_SUMMARY"
exit "$status"
