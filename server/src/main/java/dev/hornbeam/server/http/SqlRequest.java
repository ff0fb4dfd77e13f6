package dev.hornbeam.server.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hornbeam.language.diagnostic.Meter;
import dev.hornbeam.language.diagnostic.Source;
import dev.hornbeam.language.value.Value;
import dev.hornbeam.sql.statement.SqlStatement;
import java.util.List;

/** An SQL statement, with the values of its parameters. */
record SqlRequest(SqlStatement statement, List<Value> parameters) {
    static SqlRequest of(JsonNode fields, Meter memory) {
        SqlStatement statement = SqlStatement.parse(
                new Source("<sql>", Json.text(fields, "sql").orElseThrow(() -> Json.wrong("sql", "given"))), memory);
        if (fields.hasNonNull("params") && !fields.get("params").isArray()) {
            throw Json.wrong("params", "an array, with a value for each ?");
        }
        return new SqlRequest(
                statement, fields.path("params").valueStream().map(Json::value).toList());
    }
}
