ppic_add_tests(test_tree test_tree.c tree_rig.c)
