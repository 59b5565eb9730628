Route #1: 8 25 18 1 19
Route #2: 24 13 11 3 2 15 23
Route #3: 14 29 6 28 26
Route #4: 4 7 30 10
Route #5: 12 27 5
Route #6: 9 16 17 21 20 22
Cost 8647
