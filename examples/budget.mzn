% The items of a pattern cost at most 6 together.
array[int] of int: goods = [item("A"), item("B"), item("C"), item("D")];
array[int] of int: price = [1, 4, 2, 5];

constraint sum(j in 1..L, g in index_set(goods))(price[g] * (P[j] = goods[g])) <= 6;
