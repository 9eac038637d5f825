# A stand-in, written by hand, for what JABBA's build_jabba() returns for Greenland halibut. It has the elements that
# from_jabba() needs. Read it with dget().
local({
  stock <- shoal::halibut
  list(
    data = list(yr = stock$year, catch = stock[c("year", "catch")], cpue = stock[c("year", "cpue")]),
    jagsdata = list(
      I = as.matrix(stock["cpue"]), SE2 = matrix(0.05^2, nrow(stock)), sets.q = 1, sets.var = 1, stI = 1,
      r.pr = c(0.25, 0.4), K.pr = c(500, 0.8), psi.pr = c(1, 0.1), mu.m = 1.188
    ),
    settings = list(
      model.type = "Pella", add.catch.CV = FALSE, assessment = "Greenland halibut", scenario = "base",
      catch.metric = "(kt)"
    )
  )
})
