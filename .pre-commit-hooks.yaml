- id: manifest
  name: manifest
  description: Check typy, Kintsu, Espanso, Crosspack and foton packages
  entry: manifest check --skip-unknown
  language: rust
  # Several files of one package must reach one process, to have it checked once.
  require_serial: true

- id: manifest-fix
  name: manifest (with fixes)
  description: Check packages, and apply the safe fixes
  entry: manifest check --skip-unknown --fix
  language: rust
  require_serial: true
