package dev.hornbeam.sql.tree;

import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.parser.SqlParserPos;

/** Carries a {@link Form} through Calcite's productions. Only the binder looks inside. */
public final class FormNode extends SqlCall {
    private static final SqlOperator OPERATOR = new SqlSpecialOperator("form", SqlKind.OTHER);

    private final Form form;

    public FormNode(Form form, SqlParserPos position) {
        super(position);
        this.form = form;
    }

    public Form form() {
        return form;
    }

    @Override
    public SqlKind getKind() {
        return form instanceof Form.Statement ? SqlKind.SELECT : SqlKind.OTHER;
    }

    @Override
    public SqlNode clone(SqlParserPos position) {
        return new FormNode(form, position);
    }

    @Override
    public SqlOperator getOperator() {
        return OPERATOR;
    }

    @Override
    public List<SqlNode> getOperandList() {
        return List.of();
    }
}
