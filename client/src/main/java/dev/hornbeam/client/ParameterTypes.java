package dev.hornbeam.client;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.sql.ParameterMetaData;
import java.sql.SQLException;
import java.util.List;
import org.apache.calcite.avatica.AvaticaParameter;
import org.jspecify.annotations.Nullable;

/** The types that a prepared statement's parameters get from their places. */
final class ParameterTypes extends Handler<ParameterMetaData> {
    private final List<AvaticaParameter> parameters;

    ParameterTypes(List<AvaticaParameter> parameters) {
        super(ParameterMetaData.class);
        this.parameters = parameters;
    }

    /** From 0. */
    static int position(@Nullable Object number, int count) throws SQLException {
        int position = (Integer) requireNonNull(number) - 1;
        if (position < 0 || position >= count) {
            throw SqlStates.exception(
                    "there is no parameter " + number + "; the statement has " + count + ", counted from 1",
                    "07009",
                    null);
        }
        return position;
    }

    @Override
    Object handle(Method method, @Nullable Object[] arguments) throws SQLException {
        if (method.getName().equals("getParameterCount")) {
            return parameters.size();
        }
        AvaticaParameter parameter = parameters.get(position(arguments[0], parameters.size()));
        return switch (method.getName()) {
            case "getParameterType" -> parameter.parameterType;
            case "getParameterTypeName" -> parameter.typeName;
            case "getParameterClassName" -> parameter.className;
            case "getParameterMode" -> ParameterMetaData.parameterModeIn;
            case "isNullable" -> ParameterMetaData.parameterNullableUnknown;
            case "isSigned" -> parameter.signed;
            default -> 0;
        };
    }
}
