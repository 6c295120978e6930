"""The matheuristic of Ramos et al., one file for each step of the paper."""
