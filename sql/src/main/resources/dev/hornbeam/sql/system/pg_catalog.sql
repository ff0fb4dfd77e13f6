-- The relations of pg_catalog that clients read, with the columns that they have in PostgreSQL 15.
-- PgCatalog fills the tables. Those for what Hornbeam lacks, such as triggers, have no rows.

TABLE pg_am (oid oid, amname name, amhandler regproc, amtype "char");
TABLE pg_attrdef (oid oid, adrelid oid, adnum int2, adbin text);
TABLE pg_attribute (attrelid oid, attname name, atttypid oid, attstattarget int4, attlen int2, attnum int2,
    attndims int4, attcacheoff int4, atttypmod int4, attbyval bool, attalign "char", attstorage "char",
    attcompression "char", attnotnull bool, atthasdef bool, atthasmissing bool, attidentity "char", attgenerated "char",
    attisdropped bool, attislocal bool, attinhcount int4, attcollation oid, attacl text[], attoptions text[],
    attfdwoptions text[], attmissingval text[]);
TABLE pg_auth_members (roleid oid, member oid, grantor oid, admin_option bool);
TABLE pg_class (oid oid, relname name, relnamespace oid, reltype oid, reloftype oid, relowner oid, relam oid,
    relfilenode oid, reltablespace oid, relpages int4, reltuples float4, relallvisible int4, reltoastrelid oid,
    relhasindex bool, relisshared bool, relpersistence "char", relkind "char", relnatts int2, relchecks int2,
    relhasrules bool, relhastriggers bool, relhassubclass bool, relrowsecurity bool, relforcerowsecurity bool,
    relispopulated bool, relreplident "char", relispartition bool, relrewrite oid, relfrozenxid oid, relminmxid oid,
    relacl text[], reloptions text[], relpartbound text);
TABLE pg_collation (oid oid, collname name, collnamespace oid, collowner oid, collprovider "char",
    collisdeterministic bool, collencoding int4, collcollate text, collctype text, colliculocale text,
    collversion text);
TABLE pg_constraint (oid oid, conname name, connamespace oid, contype "char", condeferrable bool, condeferred bool,
    convalidated bool, conrelid oid, contypid oid, conindid oid, conparentid oid, confrelid oid, confupdtype "char",
    confdeltype "char", confmatchtype "char", conislocal bool, coninhcount int4, connoinherit bool, conkey int2[],
    confkey int2[], conpfeqop oid[], conppeqop oid[], conffeqop oid[], confdelsetcols int2[], conexclop oid[],
    conbin text);
TABLE pg_database (oid oid, datname name, datdba oid, encoding int4, datlocprovider "char", datistemplate bool,
    datallowconn bool, datconnlimit int4, datfrozenxid oid, datminmxid oid, dattablespace oid, datcollate text,
    datctype text, daticulocale text, datcollversion text, datacl text[]);
TABLE pg_depend (classid oid, objid oid, objsubid int4, refclassid oid, refobjid oid, refobjsubid int4, deptype "char");
TABLE pg_description (objoid oid, classoid oid, objsubid int4, description text);
TABLE pg_enum (oid oid, enumtypid oid, enumsortorder float4, enumlabel name);
TABLE pg_event_trigger (oid oid, evtname name, evtevent name, evtowner oid, evtfoid oid, evtenabled "char",
    evttags text[]);
TABLE pg_extension (oid oid, extname name, extowner oid, extnamespace oid, extrelocatable bool, extversion text,
    extconfig oid[], extcondition text[]);
TABLE pg_foreign_server (oid oid, srvname name, srvowner oid, srvfdw oid, srvtype text, srvversion text, srvacl text[],
    srvoptions text[]);
TABLE pg_foreign_table (ftrelid oid, ftserver oid, ftoptions text[]);
TABLE pg_get_keywords (word text, catcode "char", catdesc text); -- It is called as a function.
TABLE pg_index (indexrelid oid, indrelid oid, indnatts int2, indnkeyatts int2, indisunique bool,
    indnullsnotdistinct bool, indisprimary bool, indisexclusion bool, indimmediate bool, indisclustered bool,
    indisvalid bool, indcheckxmin bool, indisready bool, indislive bool, indisreplident bool, indkey int2vector,
    indcollation oidvector, indclass oidvector, indoption int2vector, indexprs text, indpred text);
TABLE pg_inherits (inhrelid oid, inhparent oid, inhseqno int4, inhdetachpending bool);
TABLE pg_language (oid oid, lanname name, lanowner oid, lanispl bool, lanpltrusted bool, lanplcallfoid oid,
    laninline oid, lanvalidator oid, lanacl text[]);
TABLE pg_matviews (schemaname name, matviewname name, matviewowner name, tablespace name, hasindexes bool,
    ispopulated bool, definition text);
TABLE pg_namespace (oid oid, nspname name, nspowner oid, nspacl text[]);
TABLE pg_opclass (oid oid, opcmethod oid, opcname name, opcnamespace oid, opcowner oid, opcfamily oid, opcintype oid,
    opcdefault bool, opckeytype oid);
TABLE pg_partitioned_table (partrelid oid, partstrat "char", partnatts int2, partdefid oid, partattrs int2vector,
    partclass oidvector, partcollation oidvector, partexprs text);
TABLE pg_policy (oid oid, polname name, polrelid oid, polcmd "char", polpermissive bool, polroles oid[], polqual text,
    polwithcheck text);
TABLE pg_proc (oid oid, proname name, pronamespace oid, proowner oid, prolang oid, procost float4, prorows float4,
    provariadic oid, prosupport regproc, prokind "char", prosecdef bool, proleakproof bool, proisstrict bool,
    proretset bool, provolatile "char", proparallel "char", pronargs int2, pronargdefaults int2, prorettype oid,
    proargtypes oidvector, proallargtypes oid[], proargmodes "char"[], proargnames text[], proargdefaults text,
    protrftypes oid[], prosrc text, probin text, prosqlbody text, proconfig text[], proacl text[]);
TABLE pg_publication (oid oid, pubname name, pubowner oid, puballtables bool, pubinsert bool, pubupdate bool,
    pubdelete bool, pubtruncate bool, pubviaroot bool);
TABLE pg_publication_namespace (oid oid, pnpubid oid, pnnspid oid);
TABLE pg_publication_rel (oid oid, prpubid oid, prrelid oid, prqual text, prattrs int2vector);
TABLE pg_range (rngtypid oid, rngsubtype oid, rngmultitypid oid, rngcollation oid, rngsubopc oid, rngcanonical regproc,
    rngsubdiff regproc);
TABLE pg_rewrite (oid oid, rulename name, ev_class oid, ev_type "char", ev_enabled "char", is_instead bool,
    ev_qual text, ev_action text);
TABLE pg_roles (rolname name, rolsuper bool, rolinherit bool, rolcreaterole bool, rolcreatedb bool, rolcanlogin bool,
    rolreplication bool, rolconnlimit int4, rolpassword text, rolvaliduntil timestamptz, rolbypassrls bool,
    rolconfig text[], oid oid);
TABLE pg_sequence (seqrelid oid, seqtypid oid, seqstart int8, seqincrement int8, seqmax int8, seqmin int8,
    seqcache int8, seqcycle bool);
TABLE pg_settings (name text, setting text, unit text, category text, short_desc text, extra_desc text, context text,
    vartype text, source text, min_val text, max_val text, enumvals text[], boot_val text, reset_val text,
    sourcefile text, sourceline int4, pending_restart bool);
TABLE pg_shdescription (objoid oid, classoid oid, description text);
TABLE pg_statistic_ext (oid oid, stxrelid oid, stxname name, stxnamespace oid, stxowner oid, stxstattarget int4,
    stxkeys int2vector, stxkind "char"[], stxexprs text);
TABLE pg_tablespace (oid oid, spcname name, spcowner oid, spcacl text[], spcoptions text[]);
TABLE pg_trigger (oid oid, tgrelid oid, tgparentid oid, tgname name, tgfoid oid, tgtype int2, tgenabled "char",
    tgisinternal bool, tgconstrrelid oid, tgconstrindid oid, tgconstraint oid, tgdeferrable bool, tginitdeferred bool,
    tgnargs int2, tgattr int2vector, tgargs bytea, tgqual text, tgoldtable name, tgnewtable name);
TABLE pg_type (oid oid, typname name, typnamespace oid, typowner oid, typlen int2, typbyval bool, typtype "char",
    typcategory "char", typispreferred bool, typisdefined bool, typdelim "char", typrelid oid, typsubscript regproc,
    typelem oid, typarray oid, typinput regproc, typoutput regproc, typreceive regproc, typsend regproc,
    typmodin regproc, typmodout regproc, typanalyze regproc, typalign "char", typstorage "char", typnotnull bool,
    typbasetype oid, typtypmod int4, typndims int4, typcollation oid, typdefaultbin text, typdefault text,
    typacl text[]);

VIEW pg_tables AS
    SELECT nspname AS schemaname, relname AS tablename, current_user AS tableowner, NULL::name AS tablespace,
        relhasindex AS hasindexes, relhasrules AS hasrules, relhastriggers AS hastriggers, relrowsecurity AS rowsecurity
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace WHERE relkind = 'r';
VIEW pg_views AS
    SELECT nspname AS schemaname, relname AS viewname, current_user AS viewowner, pg_get_viewdef(c.oid) AS definition
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace WHERE relkind = 'v';
VIEW pg_indexes AS
    SELECT nspname AS schemaname, t.relname AS tablename, i.relname AS indexname, NULL::name AS tablespace,
        pg_get_indexdef(i.oid) AS indexdef
    FROM pg_catalog.pg_index JOIN pg_catalog.pg_class t ON t.oid = indrelid JOIN pg_catalog.pg_class i ON i.oid = indexrelid
        JOIN pg_catalog.pg_namespace n ON n.oid = t.relnamespace;
VIEW pg_sequences AS
    SELECT nspname AS schemaname, relname AS sequencename, current_user AS sequenceowner, seqtypid::regtype AS data_type,
        seqstart AS start_value, seqmin AS min_value, seqmax AS max_value, seqincrement AS increment_by, seqcycle AS cycle,
        seqcache AS cache_size
    FROM pg_catalog.pg_sequence JOIN pg_catalog.pg_class c ON c.oid = seqrelid
        JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace;
VIEW pg_user AS
    SELECT rolname AS usename, oid AS usesysid, rolcreatedb AS usecreatedb, rolsuper AS usesuper, rolreplication AS userepl,
        rolbypassrls AS usebypassrls, rolpassword AS passwd, rolvaliduntil AS valuntil, rolconfig AS useconfig
    FROM pg_catalog.pg_roles;
