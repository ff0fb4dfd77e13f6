package dev.hornbeam.sql.bind;

import dev.hornbeam.language.function.Texts;
import dev.hornbeam.sql.algebra.Expr;
import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.tree.Form;
import dev.hornbeam.sql.tree.ParserSupport;
import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlIdentifier;

/** Binds JDBC's {fn …}. Most are functions of the same name. */
record JdbcEscapes(ExprBinder binder) {
    private static final Map<String, String> OTHER_NAMES =
            Map.of("ucase", "upper", "lcase", "lower", "curdate", "current_date", "curtime", "localtime", "log", "ln");

    Expr bind(String name, SqlCall call) {
        Typing typing = binder.typing();
        return switch (name + "/" + call.operandCount()) {
            case "convert/2" ->
                call.operand(1) instanceof SqlIdentifier type
                        ? typing.cast(
                                binder.bind(call.operand(0)),
                                new Form.TypeName(
                                        Texts.lower(type.getSimple()).replaceFirst("^sql_", ""), List.of(), false))
                        : byName(name, call);
            case "dayname/1", "monthname/1" ->
                typing.call(
                        "to_char", binder.bind(call.operand(0)), Typing.text(name.equals("dayname") ? "Dy" : "Mon"));
            case "space/1" -> typing.call("repeat", Typing.text(" "), binder.bind(call.operand(0)));
            case "database/0" -> Typing.text(Schemas.DATABASE);
            case "insert/4" ->
                typing.call(
                        "overlay",
                        binder.all(List.of(call.operand(0), call.operand(3), call.operand(1), call.operand(2))));
            default -> byName(OTHER_NAMES.getOrDefault(name, name), call);
        };
    }

    private Expr byName(String name, SqlCall call) {
        return name.startsWith("timestamp")
                ? new OperatorBinder(binder)
                        .bind((SqlCall) ParserSupport.call(name, call.getParserPosition(), call.getOperandList()))
                : new CallBinder(binder).scalar(name, call.getOperandList());
    }
}
