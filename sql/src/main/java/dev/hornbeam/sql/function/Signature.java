package dev.hornbeam.sql.function;

import dev.hornbeam.sql.type.DataType;
import java.util.List;

/** What a routine or an aggregate is called with. */
public interface Signature {
    List<DataType> parameters();

    DataType result();
}
