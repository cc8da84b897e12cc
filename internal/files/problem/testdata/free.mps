* The problem of model.csv, negated and maximised, in the free form.
NAME
OBJSENSE
    MAX
ROWS
 N gain
 L at_least
 N unused
 E tied
COLUMNS
 x_1 gain -1.5 at_least 2
 x_1 tied -1 unused 7
 y gain 2 at_least 1
 z tied 1
RHS
 b gain 4 at_least 5
 b tied 3
 other tied 99
RANGES
 r at_least -3 tied 3
BOUNDS
 UP b x_1 20
 LO b y -1e30
 PL b y
 MI b z
 UP b z -1
QMATRIX
 x_1 x_1 -8
 x_1 y -2
 y x_1 -2
 y y -10
ENDATA
