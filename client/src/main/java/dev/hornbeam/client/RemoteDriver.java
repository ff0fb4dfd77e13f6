package dev.hornbeam.client;

import java.sql.SQLException;
import java.util.Properties;

/** The driver for {@code jdbc:hornbeam:http://HOST:PORT}. The password is the server's token, and the user is ignored. */
public final class RemoteDriver extends HornbeamDriver {
    static {
        register(new RemoteDriver());
    }

    @Override
    public boolean acceptsURL(String url) {
        return isRemote(url);
    }

    @Override
    protected Transport open(String location, Properties properties) throws SQLException {
        return new HttpTransport(location, properties.getProperty("password", ""));
    }
}
