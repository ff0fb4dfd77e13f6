package dev.hornbeam.server.http;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectWriter;
import dev.hornbeam.command.output.CsvOutput;
import dev.hornbeam.command.output.JsonOutput;
import dev.hornbeam.command.output.ParquetOutput;
import dev.hornbeam.command.output.ResultWriter;
import dev.hornbeam.database.query.Result;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** The form in which a request wants its rows. */
final class AnswerForm {
    private static final String DOCUMENT = "application/json";
    private static final String CSV = "text/csv";
    private static final String PARQUET = "application/vnd.apache.parquet";
    private static final int LONGEST_HEADER = 4000;

    private final Exchange exchange;
    private final String type;
    private final boolean forSpreadsheets;

    AnswerForm(Exchange exchange, JsonNode fields) {
        this.exchange = exchange;
        this.type = exchange.choose(DOCUMENT, PARQUET, Exchange.NDJSON, CSV);
        this.forSpreadsheets = fields.path("spreadsheet").asBoolean();
    }

    /** Writes all but the end of the response, which the caller sends when it has let go of the query. */
    OutputStream stream(Result result, boolean isLimited) throws IOException {
        return stream(result, isLimited, JsonOutput.DOCUMENT);
    }

    OutputStream stream(Pages.Page page) throws IOException {
        page.next().ifPresent(cursor -> exchange.header("Hornbeam-Next", cursor));
        return stream(page.rows(), true, (rows, out) -> JsonOutput.writePage(rows, page.next(), out));
    }

    /** The answer of a write, which is small, and has to be kept. */
    Reply whole(Result result) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (result) {
            writer(JsonOutput.DOCUMENT).write(result, out);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return new Reply(200, type, out.toByteArray(), result.isTruncated());
    }

    private OutputStream stream(Result result, boolean isLimited, ResultWriter document) throws IOException {
        exchange.sawCommit(result.commit());
        // The other formats have no place for these after the rows.
        if (isLimited && !type.equals(DOCUMENT)) {
            exchange.header(
                    "Hornbeam-Truncated", String.valueOf(result.readAhead().isTruncated()));
        }
        if (!type.equals(DOCUMENT) && !result.warnings().isEmpty()) {
            exchange.header("Hornbeam-Warnings", asHeader(result.warnings()));
        }
        OutputStream out = exchange.respond(200, type);
        writer(document).write(result, out);
        return out;
    }

    private ResultWriter writer(ResultWriter document) {
        return switch (type) {
            case CSV -> new CsvOutput(forSpreadsheets);
            case PARQUET -> new ParquetOutput();
            case DOCUMENT -> document;
            default -> JsonOutput.LINES;
        };
    }

    /** A JSON array in ASCII. A header has little room, so it may end by saying how many were left out. */
    static String asHeader(List<String> warnings) throws IOException {
        ObjectWriter ascii = Json.MAPPER.writer().with(JsonWriteFeature.ESCAPE_NON_ASCII);
        for (int kept = warnings.size(); ; kept--) {
            List<String> shown = new ArrayList<>(warnings.subList(0, kept));
            if (kept < warnings.size()) {
                shown.add((warnings.size() - kept) + " more; ask for JSON to see all");
            }
            String header = ascii.writeValueAsString(shown);
            if (header.length() <= LONGEST_HEADER) {
                return header;
            }
        }
    }
}
