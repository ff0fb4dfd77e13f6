package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Stands in for one of Avatica's JDBC objects. It passes on what a subclass does not handle, and throws only {@link SQLException}. */
abstract class Wrapper<T> implements InvocationHandler {
    private static final Object[] NO_ARGUMENTS = {};

    final T delegate;
    final T proxy;

    Wrapper(Class<? extends T> type, T delegate) {
        this.delegate = delegate;
        this.proxy = type.cast(Proxy.newProxyInstance(Wrapper.class.getClassLoader(), new Class<?>[] {type}, this));
    }

    abstract @Nullable Object handle(Method method, @Nullable Object[] arguments) throws SQLException;

    @Override
    public final @Nullable Object invoke(Object self, Method method, @Nullable Object @Nullable [] given)
            throws SQLException {
        @Nullable Object[] arguments = given == null ? NO_ARGUMENTS : given;
        try {
            return switch (method.getName()) {
                case "equals" -> self == arguments[0];
                case "hashCode" -> System.identityHashCode(self);
                case "isWrapperFor" -> ((Class<?>) requireNonNull(arguments[0])).isInstance(self);
                case "unwrap" -> ((Class<?>) requireNonNull(arguments[0])).cast(self);
                default -> handle(method, arguments);
            };
        } catch (SQLException | RuntimeException failure) {
            throw translate(failure);
        }
    }

    final @Nullable Object passOn(Method method, @Nullable Object[] arguments) throws SQLException {
        try {
            return method.invoke(delegate, arguments);
        } catch (InvocationTargetException | IllegalAccessException failure) {
            if (failure.getCause() instanceof Error error) {
                throw error;
            }
            throw translate(Objects.requireNonNullElse(failure.getCause(), failure));
        }
    }

    static SQLException translate(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof TransportService.Failure carried) {
                return carried.reason;
            }
        }
        if (failure instanceof SQLException known && known.getSQLState() != null) {
            return known;
        }
        String state = failure instanceof SQLFeatureNotSupportedException
                ? "0A000"
                : "Connection closed".equals(failure.getMessage()) ? "08003" : "HY000";
        return SqlStates.exception(
                Objects.requireNonNullElse(failure.getMessage(), "this is not supported"), state, failure);
    }
}
