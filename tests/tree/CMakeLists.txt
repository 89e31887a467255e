ppic_add_tests(test_tree test_tree.c tree_rig.c)
ppic_add_tests(test_tree_solids test_tree_solids.c tree_rig.c)
