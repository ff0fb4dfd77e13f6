package dev.hornbeam.storage.store;

import dev.hornbeam.language.value.Value;

/** What a column has ever held: whether a null, and how many digits after the point. Plans are tighter for knowing. */
record ColumnUse(boolean hasNull, int scale) {
    static final ColumnUse UNUSED = new ColumnUse(false, 0);

    ColumnUse with(ColumnUse other) {
        return new ColumnUse(hasNull || other.hasNull, Math.max(scale, other.scale));
    }

    ColumnUse with(Value value) {
        if (value instanceof Value.Decimal number && number.decimal().scale() > scale) {
            return new ColumnUse(hasNull, number.decimal().scale());
        }
        return value.isNull() && !hasNull ? new ColumnUse(true, scale) : this;
    }
}
