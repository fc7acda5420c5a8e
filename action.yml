name: manifest check
description: Check typy, Kintsu, Espanso, Crosspack and foton packages, with a note on each faulty line
branding:
  icon: check-circle
  color: green

inputs:
  paths:
    description: The folders or files to check, one on each line
    default: .
  options:
    description: More options for `manifest check`, separated by spaces or line breaks
    default: ""
  since:
    description: >-
      Report only what is new since this git revision. `auto` is the base of a pull request or of a
      merge queue's group, and `none` checks everything
    default: auto
  version:
    description: The release to fetch. The default is the version of this action
    default: ""
  sha256:
    description: The digest of that release's `SHA256SUMS`, so that nobody can swap its files unseen
    default: ""
  releases:
    description: The address under which the folder `vVERSION` holds the release, if it is not this action's own
    default: ""

runs:
  using: composite
  steps:
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/.github/action.sh"
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_OPTIONS: ${{ inputs.options }}
        INPUT_SINCE: ${{ inputs.since }}
        INPUT_VERSION: ${{ inputs.version }}
        INPUT_SHA256: ${{ inputs.sha256 }}
        INPUT_RELEASES: ${{ inputs.releases }}
        MERGE_GROUP_BASE: ${{ github.event.merge_group.base_sha }}
        ACTION_REPOSITORY: ${{ github.action_repository }}
