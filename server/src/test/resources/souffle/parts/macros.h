#pragma once
#define SYMMETRIC(r) r(y, x) :- r(x, y)
#define NAMED(x) link_##x
