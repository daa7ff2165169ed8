"""The studies as a form asks for them: fields, previews of files, runs and comparisons.

`records` is light to import. The rest runs in the app's worker, whose working folder is the app's.
"""
