- id: lockcheck
  name: lockcheck
  description: Refuse a commit that adds a data race to Java code. Needs lockcheck on the PATH.
  entry: lockcheck hook run
  language: system
  # Deleting a file can make a race too, and the framework would not run a hook for that alone.
  always_run: true
  pass_filenames: false
  # Otherwise the framework hides warnings, and the notice that a commit could not be checked.
  verbose: true
  stages: [pre-commit, pre-merge-commit, manual]
  minimum_pre_commit_version: "3.2.0"
