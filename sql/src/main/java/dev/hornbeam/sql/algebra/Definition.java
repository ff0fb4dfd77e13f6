package dev.hornbeam.sql.algebra;

/** A variable, and what gives it its value. */
public record Definition(Expr.Variable variable, Expr value) {}
