"""The F and G tables of the thesis: one traversal, and what a recurrence must tell it.

For a node a with children a_1..a_s, F_a is the table of the whole subtree, and G_{a_i} that of a with the
subtrees of a_i..a_s. Children are attached from the last to the first, starting from a alone.
"""
