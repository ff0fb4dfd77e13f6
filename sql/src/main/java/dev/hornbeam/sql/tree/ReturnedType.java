package dev.hornbeam.sql.tree;

import org.apache.calcite.sql.SqlDataTypeSpec;
import org.apache.calcite.sql.SqlUserDefinedTypeNameSpec;
import org.apache.calcite.sql.parser.SqlParserPos;

/** The type after RETURNING in a JSON function, as the kind of node that Calcite's productions expect there. */
public final class ReturnedType extends SqlDataTypeSpec {
    public final Form.TypeName type;

    public ReturnedType(Form.TypeName type, SqlParserPos position) {
        super(new SqlUserDefinedTypeNameSpec(type.name(), position), position);
        this.type = type;
    }
}
