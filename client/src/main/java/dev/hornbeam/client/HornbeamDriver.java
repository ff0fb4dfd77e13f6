package dev.hornbeam.client;

import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Properties;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** What the remote and the embedded driver share: everything but the transport. */
public abstract class HornbeamDriver implements Driver {
    protected static final String PREFIX = "jdbc:hornbeam:";

    public static final int MAJOR_VERSION = 0;
    public static final int MINOR_VERSION = 1;

    /** {@code location} is the URL without its prefix. */
    protected abstract Transport open(String location, Properties properties) throws SQLException;

    protected static boolean isRemote(String url) {
        return url.startsWith(PREFIX + "http://") || url.startsWith(PREFIX + "https://");
    }

    protected static void register(Driver driver) {
        try {
            DriverManager.registerDriver(driver);
        } catch (SQLException refused) {
            throw new IllegalStateException(refused);
        }
    }

    @Override
    public final @Nullable Connection connect(String url, @Nullable Properties given) throws SQLException {
        if (!acceptsURL(url)) {
            return null;
        }
        Properties properties = given == null ? new Properties() : given;
        return ConnectionHandler.connect(
                url, properties.getProperty("user", ""), open(url.substring(PREFIX.length()), properties));
    }

    @Override
    public DriverPropertyInfo[] getPropertyInfo(String url, Properties given) {
        return new DriverPropertyInfo[] {new DriverPropertyInfo("user", null), new DriverPropertyInfo("password", null)
        };
    }

    @Override
    public int getMajorVersion() {
        return MAJOR_VERSION;
    }

    @Override
    public int getMinorVersion() {
        return MINOR_VERSION;
    }

    @Override
    public boolean jdbcCompliant() {
        return false;
    }

    @Override
    public Logger getParentLogger() throws SQLFeatureNotSupportedException {
        throw new SQLFeatureNotSupportedException("this driver does not log");
    }
}
