\ The problem of model.csv, in the LP format.
Minimize
 cost: 1.5 x_1 - 2 y + 4 + [ 8 x_1 ^ 2 + 4 x_1 * y
   + 10 y ^ 2 ] / 2
Subject To
 at_least: 2 <= 2 x_1 + y <= 5
 tied: 3 <= - x_1 + z <= 6
Bounds
 x_1 <= 20
 y free
 -inf <= z <= -1
End
