testthat::test_check("shoal")
