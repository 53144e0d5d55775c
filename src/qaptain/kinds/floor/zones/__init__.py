"""The search of a real building: its free floor is cut into zones, with a slicing tree in each.

The site is what the departments must fit around: the aisles, and all that stays where it is.
Most moves change a tree or two. A few change the site, and the trees are then traced anew.
"""
