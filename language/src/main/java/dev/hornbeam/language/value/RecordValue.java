package dev.hornbeam.language.value;

import dev.hornbeam.language.function.Texts;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value made of values. Lists are records nested without bound, so nothing here recurses on the fields. */
public final class RecordValue implements Value {
    private static final long serialVersionUID = 1L;

    private final Value[] fields;
    private final int hash;

    /** Takes over the array. */
    public RecordValue(Value... fields) {
        int mixed = fields.length;
        for (int i = 0; i < fields.length; i++) {
            fields[i] = fields[i].canonical();
            mixed = Integer.rotateLeft((mixed + fields[i].hashCode()) * 0x9E3779B1, 13);
        }
        this.fields = fields;
        this.hash = mixed;
    }

    public int size() {
        return fields.length;
    }

    public Value field(int position) {
        return fields[position];
    }

    @Override
    public Type type() {
        return Type.RECORD;
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RecordValue that && hash == that.hash && (isSame(that) || compareTo(that) == 0);
    }

    /** Field by field, and then the shorter first. */
    int compareTo(RecordValue other) {
        Deque<Value> pending = null;
        RecordValue left = this;
        RecordValue right = other;
        for (int position = 0; ; ) {
            boolean hasField = position < Math.min(left.size(), right.size());
            if (hasField
                    && left.field(position) instanceof RecordValue a
                    && right.field(position) instanceof RecordValue b
                    && !a.isSame(b)) {
                pending = pending == null ? new ArrayDeque<>() : pending;
                pending.push(left);
                pending.push(right);
                pending.push(Value.of(position + 1));
                left = a;
                right = b;
                position = 0;
                continue;
            }
            int order = hasField
                    ? ValueOrder.compare(left.field(position), right.field(position))
                    : left.size() - right.size();
            position++;
            if (order != 0 || (!hasField && (pending == null || pending.isEmpty()))) {
                return order;
            } else if (!hasField && pending != null) {
                position = (int) ((Value.Int) pending.pop()).number();
                right = (RecordValue) pending.pop();
                left = (RecordValue) pending.pop();
            }
        }
    }

    /** Fields that a relation holds are interned, so equal ones are nearly always one object. */
    @SuppressWarnings("ReferenceEquality")
    boolean isSame(RecordValue other) {
        return this == other;
    }

    /** As it is written in a program. */
    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        Deque<Object> pending = new ArrayDeque<>(List.of(this));
        while (!pending.isEmpty()) {
            Object next = pending.pop();
            if (next instanceof RecordValue nested) {
                text.append('[');
                pending.push("]");
                for (int position = nested.size() - 1; position >= 0; position--) {
                    pending.push(nested.field(position));
                    pending.push(position > 0 ? ", " : "");
                }
            } else {
                text.append(next instanceof Value field ? Notations.of(field) : next);
            }
            Texts.requireLength(text.length());
        }
        return text.toString();
    }
}
