- id: manifest
  name: manifest
  description: Check typy, Kintsu, Espanso, Crosspack and foton packages
  entry: manifest check --skip-unknown
  language: rust
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
  # File names follow the options with no `--`, so one that starts with a dash would be an option.
  exclude: '^-'
  # Several files of one package must reach one process, to have it checked once.
  require_serial: true
  # Warnings do not fail the hook, and pre-commit hides the output of one that passes.
  verbose: true

- id: manifest-fix
  name: manifest (with fixes)
  description: Check packages, and apply the safe fixes
  entry: manifest check --skip-unknown --fix
  language: rust
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
  exclude: '^-'
  require_serial: true
  verbose: true

# The two above compile `manifest`, without its lockfile. These take the one on the PATH.
- id: manifest-installed
  name: manifest
  description: Check packages with the installed program
  entry: manifest check --skip-unknown
  language: system
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
  exclude: '^-'
  require_serial: true
  verbose: true

- id: manifest-installed-fix
  name: manifest (with fixes)
  description: Check packages with the installed program, and apply the safe fixes
  entry: manifest check --skip-unknown --fix
  language: system
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
  exclude: '^-'
  require_serial: true
  verbose: true
