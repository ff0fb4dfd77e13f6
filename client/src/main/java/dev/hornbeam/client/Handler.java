package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Calendar;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Implements one of JDBC's wide interfaces by the names of its methods, and throws only {@link SQLException}. */
abstract class Handler<T> implements InvocationHandler {
    private static final Object[] NO_ARGUMENTS = {};

    final T proxy;

    Handler(Class<? extends T> type) {
        this.proxy = type.cast(Proxy.newProxyInstance(Handler.class.getClassLoader(), new Class<?>[] {type}, this));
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
                case "toString" -> toString();
                case "isWrapperFor" -> ((Class<?>) requireNonNull(arguments[0])).isInstance(self);
                case "unwrap" -> ((Class<?>) requireNonNull(arguments[0])).cast(self);
                default -> handle(method, arguments);
            };
        } catch (SQLException | RuntimeException failure) {
            throw translate(failure);
        }
    }

    /** For what a subclass does not handle: the interface's own code if it has some, and else a refusal. */
    final @Nullable Object byDefault(Method method, @Nullable Object[] arguments) throws SQLException {
        if (!method.isDefault()) {
            throw SqlStates.unsupported(method.getName());
        }
        try {
            return InvocationHandler.invokeDefault(proxy, method, arguments);
        } catch (Throwable failure) {
            throw translate(failure);
        }
    }

    /** Leaves a call to one of Avatica's objects. */
    static @Nullable Object passOn(Object delegate, Method method, @Nullable Object[] arguments) throws SQLException {
        try {
            return method.invoke(delegate, arguments);
        } catch (InvocationTargetException | IllegalAccessException failure) {
            if (failure.getCause() instanceof Error error) {
                throw error;
            } else if (failure.getCause() instanceof SQLFeatureNotSupportedException) {
                throw SqlStates.unsupported(method.getName());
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
        return SqlStates.exception(
                Objects.requireNonNullElse(failure.getMessage(), failure.toString()),
                "Connection closed".equals(failure.getMessage()) ? "08003" : "HY000",
                failure);
    }

    /** An argument that is a count or a size. */
    static long amount(@Nullable Object argument, String what) throws SQLException {
        long amount = ((Number) requireNonNull(argument)).longValue();
        if (amount < 0) {
            throw SqlStates.exception(what + " cannot be negative", "HY024", null);
        }
        return amount;
    }

    static @Nullable Calendar calendarIn(@Nullable Object[] arguments) {
        return arguments.length > 1 && arguments[arguments.length - 1] instanceof Calendar calendar ? calendar : null;
    }
}
