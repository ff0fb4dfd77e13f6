package dev.hornbeam.database.jdbc;

import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.HornbeamException;
import dev.hornbeam.language.diagnostic.InputException;
import dev.hornbeam.sql.type.Dialect;
import java.util.Optional;

/** The SQLState of each kind of error. Where the standard has none, it is PostgreSQL's. */
public final class SqlStateTable {
    private SqlStateTable() {}

    /** JDBC keeps the states of the standard that PostgreSQL has its own for. */
    public static String of(HornbeamException failure, Dialect dialect) {
        Code code = failure.firstError().code();
        Optional<String> finer = failure instanceof InputException input ? input.sqlState() : Optional.empty();
        if (dialect == Dialect.HORNBEAM) {
            return finer.filter(state -> state.matches("(25|3B).*")).orElseGet(() -> of(code));
        }
        return finer.orElseGet(() -> switch (code) {
            case UNKNOWN_TABLE, UNKNOWN_PREDICATE -> "42P01";
            case UNKNOWN_COLUMN -> "42703";
            case ALREADY_EXISTS -> "42P07";
            case MISSING_PARAMETER -> "42P02";
            case UNAUTHORIZED -> "28P01";
            case TYPE_MISMATCH, AMBIGUOUS_DATA -> "22P02";
            case BAD_DATA -> "22023";
            default -> of(code);
        });
    }

    private static String of(Code code) {
        return switch (code) {
            case SYNTAX, FUNCTION_SYMBOL, BAD_DECLARATION -> "42601";
            case UNKNOWN_TABLE, UNKNOWN_PREDICATE -> "42S02";
            case UNKNOWN_COLUMN -> "42S22";
            case ALREADY_EXISTS -> "42S01";
            case NOT_FOUND -> "42704";
            case CYCLIC_DATA -> "22000";
            case NOT_STRATIFIED -> "42P19";
            case FORBIDDEN -> "25006";
            case UNAUTHORIZED -> "28000";
            case MISSING_PARAMETER -> "07001";
            case NOT_SUPPORTED -> "0A000";
            case TYPE_MISMATCH, BAD_DATA, AMBIGUOUS_DATA -> "22018";
            case TEXT_TOO_LONG -> "22001";
            case OVERFLOW -> "22003";
            case DIVISION_BY_ZERO -> "22012";
            case NOT_NULL_VIOLATION -> "23502";
            case FOREIGN_KEY_VIOLATION -> "23503";
            case UNIQUE_VIOLATION -> "23505";
            case CHECK_VIOLATION -> "23514";
            case BREAKS_RULE -> "2BP01";
            case CONFLICT -> "40001";
            case MEMORY_LIMIT -> "53200";
            case BUSY -> "53300";
            case INPUT_LIMIT, ROUND_LIMIT -> "54000";
            case TIME_LIMIT, CANCELLED -> "57014";
            case STORAGE_FAILURE, DATABASE_IN_USE, DATABASE_DAMAGED, NEWER_FORMAT -> "58030";
            case NETWORK_FAILURE -> "08003";
            default -> "42000";
        };
    }
}
