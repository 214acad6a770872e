"""Charts, drawn with matplotlib.

matplotlib takes most of a second to import. So other folders import these modules only inside
the function that draws, and a command that draws nothing does not wait for it.
"""
