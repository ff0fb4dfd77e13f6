package dev.hornbeam.sql.type;

/** A value of regclass and its like: it compares as the object's id, and prints as its name. */
public record ObjectRef(long oid, String name) implements Comparable<ObjectRef> {
    @Override
    public int compareTo(ObjectRef other) {
        return Long.compare(oid, other.oid);
    }

    @Override
    public String toString() {
        return name;
    }
}
