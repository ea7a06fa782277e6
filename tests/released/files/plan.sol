objective value: 25.5
a 1.0
c 1.0
count 3.0
flow 2.5
