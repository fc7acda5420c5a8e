# Settings of zizmor, which audits the workflows.
rules:
  unpinned-uses:
    config:
      policies:
        # GitHub's own actions are named by version tag. Any other needs a commit hash.
        actions/*: ref-pin
