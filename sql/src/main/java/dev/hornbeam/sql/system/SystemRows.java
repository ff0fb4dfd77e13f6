package dev.hornbeam.sql.system;

import dev.hornbeam.sql.catalog.Schemas;
import dev.hornbeam.sql.session.SessionContext;
import dev.hornbeam.sql.session.Setting;
import dev.hornbeam.sql.type.PgType;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The rows of pg_catalog that do not come from the user's tables: types, the database, the role and the settings. */
final class SystemRows {
    static final long HEAP = 2;
    static final long BTREE = 403;
    private static final long TABLESPACE = 1663;
    private static final int UTF8 = 6;

    private SystemRows() {}

    static void addTo(PgCatalog catalog) {
        for (PgType type : PgType.values()) {
            long element = type == PgType.INT2VECTOR ? PgType.INT2.oid : type == PgType.OIDVECTOR ? PgType.OID.oid : 0;
            addType(catalog, type.oid, type.id(), type.id(), type.length, type.category, element, type.arrayOid);
            addType(
                    catalog,
                    type.arrayOid,
                    "_" + type.id(),
                    "array_",
                    -1,
                    type == PgType.RECORD ? 'P' : 'A',
                    type.oid,
                    0);
        }
        Schemas.RESERVED.stream()
                .sorted()
                .forEach(word -> catalog.add("pg_get_keywords", "word", word, "catcode", "R", "catdesc", "reserved"));
        catalog.add("pg_am", "oid", HEAP, "amname", "heap", "amtype", "t");
        catalog.add("pg_am", "oid", BTREE, "amname", "btree", "amtype", "i");
        catalog.add("pg_tablespace", "oid", TABLESPACE, "spcname", "pg_default", "spcowner", PgCatalog.ROLE);
        catalog.add(
                "pg_database",
                "oid",
                catalog.oids.of("database", Schemas.DATABASE),
                "datname",
                Schemas.DATABASE,
                "datdba",
                PgCatalog.ROLE,
                "encoding",
                UTF8,
                "datlocprovider",
                "c",
                "datallowconn",
                true,
                "datconnlimit",
                -1,
                "dattablespace",
                TABLESPACE,
                "datcollate",
                "C.UTF-8",
                "datctype",
                "C.UTF-8");
    }

    private static void addType(
            PgCatalog catalog,
            int oid,
            String name,
            String functions,
            int length,
            char category,
            long element,
            int array) {
        catalog.add(
                "pg_type",
                "oid",
                oid,
                "typname",
                name,
                "typnamespace",
                PgCatalog.SYSTEM_SCHEMA,
                "typowner",
                PgCatalog.ROLE,
                "typlen",
                length,
                "typbyval",
                length > 0 && length <= Long.BYTES,
                "typtype",
                category == 'P' ? "p" : "b",
                "typcategory",
                String.valueOf(category),
                "typisdefined",
                true,
                "typdelim",
                ",",
                "typelem",
                element,
                "typarray",
                array,
                "typinput",
                catalog.function(functions + "in"),
                "typoutput",
                catalog.function(functions + "out"),
                "typreceive",
                catalog.function(functions + "recv"),
                "typsend",
                catalog.function(functions + "send"),
                "typalign",
                "i",
                "typstorage",
                length < 0 ? "x" : "p",
                "typtypmod",
                -1);
    }

    /** Empty for a table that is the same for every session. */
    static Optional<List<Map<String, Object>>> ofSession(String table, SessionContext session) {
        return switch (table) {
            case "pg_roles" ->
                Optional.of(List.of(PgCatalog.row(
                        "oid",
                        PgCatalog.ROLE,
                        "rolname",
                        session.user,
                        "rolinherit",
                        true,
                        "rolcanlogin",
                        true,
                        "rolconnlimit",
                        -1)));
            case "pg_settings" ->
                Optional.of(Setting.known().stream()
                        .map(setting -> PgCatalog.row(
                                "name",
                                setting.name(),
                                "setting",
                                session.variables.get(setting.name()),
                                "boot_val",
                                setting.initial(),
                                "context",
                                "user",
                                "vartype",
                                "string"))
                        .toList());
            default -> Optional.empty();
        };
    }
}
