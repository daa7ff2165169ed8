"""The public functions and their results, and the registry of studies.

Import the public names from `harmattan`. The command line and the app are built from `registry`.
"""
