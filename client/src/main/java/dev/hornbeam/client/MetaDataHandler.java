package dev.hornbeam.client;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Describes Hornbeam, where Avatica's metadata would describe Avatica or not ask the server. */
final class MetaDataHandler extends Handler<DatabaseMetaData> {
    private static final String VERSION = HornbeamDriver.MAJOR_VERSION + "." + HornbeamDriver.MINOR_VERSION;

    private static final Map<String, Object> FACTS = Map.ofEntries(
            Map.entry("getDatabaseProductName", "Hornbeam"),
            Map.entry("getDatabaseProductVersion", VERSION),
            Map.entry("getDatabaseMajorVersion", HornbeamDriver.MAJOR_VERSION),
            Map.entry("getDatabaseMinorVersion", HornbeamDriver.MINOR_VERSION),
            Map.entry("getDriverName", "Hornbeam JDBC driver"),
            Map.entry("getDriverVersion", VERSION),
            Map.entry("getDriverMajorVersion", HornbeamDriver.MAJOR_VERSION),
            Map.entry("getDriverMinorVersion", HornbeamDriver.MINOR_VERSION),
            Map.entry("getIdentifierQuoteString", "\""),
            Map.entry("supportsTransactions", true),
            Map.entry("supportsSavepoints", true),
            Map.entry("supportsGetGeneratedKeys", true),
            Map.entry("generatedKeyAlwaysReturned", true),
            Map.entry("supportsSelectForUpdate", true),
            Map.entry("supportsStoredProcedures", false),
            Map.entry("supportsStoredFunctionsUsingCallSyntax", false),
            Map.entry("supportsOpenCursorsAcrossCommit", true),
            Map.entry("supportsOpenStatementsAcrossCommit", true),
            Map.entry("supportsOpenStatementsAcrossRollback", true),
            Map.entry("supportsBatchUpdates", true),
            Map.entry("supportsCatalogsInIndexDefinitions", false),
            Map.entry("supportsCatalogsInPrivilegeDefinitions", false),
            Map.entry("supportsCatalogsInProcedureCalls", false),
            Map.entry("supportsMultipleTransactions", true),
            Map.entry("supportsDataDefinitionAndDataManipulationTransactions", true),
            Map.entry("supportsDataManipulationTransactionsOnly", false),
            Map.entry("dataDefinitionCausesTransactionCommit", false),
            Map.entry("supportsAlterTableWithAddColumn", true),
            Map.entry("supportsAlterTableWithDropColumn", true),
            Map.entry("supportsIntegrityEnhancementFacility", true),
            Map.entry("supportsCatalogsInDataManipulation", false),
            Map.entry("supportsCatalogsInTableDefinitions", false),
            Map.entry("storesUpperCaseIdentifiers", false),
            Map.entry("storesLowerCaseIdentifiers", true),
            Map.entry("storesMixedCaseIdentifiers", false),
            Map.entry("storesLowerCaseQuotedIdentifiers", false),
            Map.entry("storesMixedCaseQuotedIdentifiers", true),
            Map.entry("supportsMixedCaseQuotedIdentifiers", false),
            Map.entry("supportsMixedCaseIdentifiers", false),
            Map.entry("nullsAreSortedHigh", true),
            Map.entry("nullsAreSortedAtEnd", false));

    private final DatabaseMetaData delegate;
    private final ConnectionHandler connection;

    MetaDataHandler(DatabaseMetaData delegate, ConnectionHandler connection) {
        super(DatabaseMetaData.class);
        this.delegate = delegate;
        this.connection = connection;
    }

    @Override
    @Nullable
    Object handle(Method method, @Nullable Object[] arguments) throws SQLException {
        return switch (method.getName()) {
            case "getConnection" -> connection.proxy;
            case "getURL" -> connection.url;
            case "getUserName" -> connection.user;
            case "isReadOnly" -> connection.proxy.isReadOnly();
            case "supportsTransactionIsolationLevel" -> !Objects.equals(arguments[0], Connection.TRANSACTION_NONE);
            case "supportsResultSetHoldability" -> Objects.equals(arguments[0], ResultSet.HOLD_CURSORS_OVER_COMMIT);
            // A result is a snapshot, and is never updated in place.
            case "ownUpdatesAreVisible",
                    "ownDeletesAreVisible",
                    "ownInsertsAreVisible",
                    "othersUpdatesAreVisible",
                    "othersDeletesAreVisible",
                    "othersInsertsAreVisible",
                    "updatesAreDetected",
                    "deletesAreDetected",
                    "insertsAreDetected" -> false;
            case "getPrimaryKeys" -> ask(ExtraRequest.Verb.PRIMARY_KEYS, table(arguments, 1));
            case "getImportedKeys" -> ask(ExtraRequest.Verb.FOREIGN_KEYS, "", table(arguments, 1));
            case "getExportedKeys" -> ask(ExtraRequest.Verb.FOREIGN_KEYS, table(arguments, 1), "");
            case "getCrossReference" -> ask(ExtraRequest.Verb.FOREIGN_KEYS, table(arguments, 1), table(arguments, 4));
            case "getIndexInfo" -> ask(ExtraRequest.Verb.INDEXES, table(arguments, 1), arguments[3]);
            default ->
                FACTS.containsKey(method.getName()) ? FACTS.get(method.getName()) : passOn(delegate, method, arguments);
        };
    }

    /** The stored name for the arguments that give a schema and, next, a table. */
    private static String table(@Nullable Object[] arguments, int schema) {
        String name = Objects.toString(arguments[schema + 1], "");
        return arguments[schema] instanceof String given && !given.matches("(?i)(public)?") && !name.isEmpty()
                ? given + "." + name
                : name;
    }

    private ResultSet ask(ExtraRequest.Verb verb, @Nullable Object... arguments) throws SQLException {
        Statement statement = connection.proxy.createStatement();
        statement.closeOnCompletion();
        return statement.executeQuery(ExtraRequest.sql(verb, arguments));
    }
}
