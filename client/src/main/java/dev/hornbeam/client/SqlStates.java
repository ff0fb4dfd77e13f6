package dev.hornbeam.client;

import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLInvalidAuthorizationSpecException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransactionRollbackException;
import org.jspecify.annotations.Nullable;

/** Makes the subclass of {@link SQLException} that JDBC names for an SQLState. */
public final class SqlStates {
    private SqlStates() {}

    /** Its state is not 0A000, since pools take that for a broken connection. */
    static SQLException unsupported(String what) {
        return new SQLFeatureNotSupportedException(what + " is not supported by this driver", "HYC00");
    }

    public static SQLException exception(String message, String state, @Nullable Throwable cause) {
        return switch (state.substring(0, 2)) {
            case "08" -> new SQLNonTransientConnectionException(message, state, cause);
            case "0A" -> new SQLFeatureNotSupportedException(message, state, cause);
            case "22" -> new SQLDataException(message, state, cause);
            case "23" -> new SQLIntegrityConstraintViolationException(message, state, cause);
            case "28" -> new SQLInvalidAuthorizationSpecException(message, state, cause);
            case "40" -> new SQLTransactionRollbackException(message, state, cause);
            case "42" -> new SQLSyntaxErrorException(message, state, cause);
            case "57" -> new SQLTimeoutException(message, state, cause);
            default -> new SQLException(message, state, cause);
        };
    }
}
