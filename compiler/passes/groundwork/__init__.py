"""What the passes share: terms, ranges, facts about a graph, and the means to edit one."""
