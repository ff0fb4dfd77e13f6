package dev.hornbeam.database.jdbc;

import dev.hornbeam.language.diagnostic.Code;

/** The SQLState of each kind of error. Where the standard has none, it is PostgreSQL's. */
final class SqlStateTable {
    private SqlStateTable() {}

    static String of(Code code) {
        return switch (code) {
            case SYNTAX, FUNCTION_SYMBOL, BAD_DECLARATION -> "42601";
            case UNKNOWN_TABLE, UNKNOWN_PREDICATE -> "42S02";
            case UNKNOWN_COLUMN -> "42S22";
            case ALREADY_EXISTS -> "42S01";
            case NOT_FOUND -> "42704";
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
