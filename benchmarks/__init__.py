"""symgf beside its peers. `python -m benchmarks --help` lists the jobs.

Peers import these modules in their own environments, with Python 3.10 and no symgf. So each tool is imported
by the function that uses it, which also charges the import to that tool's cold time.
"""
