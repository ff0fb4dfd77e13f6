package dev.hornbeam.database.sql.plan;

import dev.hornbeam.database.StoredProgram;
import dev.hornbeam.database.sql.text.SqlText;
import dev.hornbeam.database.sql.text.Tokens;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Limits;
import dev.hornbeam.engine.plan.Statistics;
import dev.hornbeam.language.diagnostic.Span;
import dev.hornbeam.storage.store.Snapshot;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.calcite.adapter.enumerable.EnumerableConvention;
import org.apache.calcite.adapter.enumerable.EnumerableInterpretable;
import org.apache.calcite.adapter.enumerable.EnumerableRel;
import org.apache.calcite.adapter.enumerable.EnumerableRules;
import org.apache.calcite.config.CalciteConnectionConfig;
import org.apache.calcite.config.CalciteConnectionProperty;
import org.apache.calcite.plan.ConventionTraitDef;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.plan.volcano.VolcanoPlanner;
import org.apache.calcite.prepare.CalciteCatalogReader;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.DefaultRelMetadataProvider;
import org.apache.calcite.rel.rules.CoreRules;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.fun.SqlLibrary;
import org.apache.calcite.sql.fun.SqlLibraryOperatorTableFactory;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.validate.SqlValidator;
import org.apache.calcite.sql.validate.SqlValidatorUtil;
import org.apache.calcite.sql2rel.SqlToRelConverter;
import org.apache.calcite.sql2rel.StandardConvertletTable;
import org.apache.calcite.tools.Program;
import org.apache.calcite.tools.Programs;

/** Takes the parts of one statement through Calcite: validation, relational algebra, and generated Java. */
public final class SqlCompiler {
    /** No library here has a function that reads a file or opens a connection; those for XML do. */
    private static final SqlOperatorTable FUNCTIONS =
            SqlLibraryOperatorTableFactory.INSTANCE.getOperatorTable(SqlLibrary.STANDARD, SqlLibrary.POSTGRESQL);

    /** A longer IN list becomes a join with its values. */
    private static final int LONGEST_INLINE_LIST = 100;

    private static final List<RelOptRule> SUBQUERY_RULES = List.of(
            CoreRules.FILTER_SUB_QUERY_TO_CORRELATE,
            CoreRules.PROJECT_SUB_QUERY_TO_CORRELATE,
            CoreRules.JOIN_SUB_QUERY_TO_CORRELATE,
            CoreRules.PROJECT_OVER_SUM_TO_SUM0_RULE);
    private static final List<RelOptRule> FILTER_RULES = List.of(
            CoreRules.FILTER_INTO_JOIN,
            CoreRules.JOIN_CONDITION_PUSH,
            CoreRules.FILTER_PROJECT_TRANSPOSE,
            CoreRules.FILTER_SET_OP_TRANSPOSE,
            CoreRules.FILTER_CORRELATE,
            CoreRules.JOIN_PUSH_EXPRESSIONS);
    private static final List<RelOptRule> EXPANDING_RULES =
            List.of(CoreRules.AGGREGATE_REDUCE_FUNCTIONS, CoreRules.AGGREGATE_EXPAND_DISTINCT_AGGREGATES);
    private static final Program TO_ENUMERABLE = Programs.ofRules(
            EnumerableRules.ENUMERABLE_JOIN_RULE,
            EnumerableRules.ENUMERABLE_PROJECT_RULE,
            EnumerableRules.ENUMERABLE_FILTER_RULE,
            EnumerableRules.ENUMERABLE_CALC_RULE,
            EnumerableRules.ENUMERABLE_AGGREGATE_RULE,
            EnumerableRules.ENUMERABLE_SORT_RULE,
            EnumerableRules.ENUMERABLE_LIMIT_RULE,
            EnumerableRules.ENUMERABLE_LIMIT_SORT_RULE,
            EnumerableRules.ENUMERABLE_UNION_RULE,
            EnumerableRules.ENUMERABLE_INTERSECT_RULE,
            EnumerableRules.ENUMERABLE_MINUS_RULE,
            EnumerableRules.ENUMERABLE_VALUES_RULE,
            EnumerableRules.ENUMERABLE_WINDOW_RULE,
            EnumerableRules.ENUMERABLE_COLLECT_RULE,
            EnumerableRules.ENUMERABLE_UNCOLLECT_RULE);

    private final StoredProgram program;
    private final Statistics statistics;
    private final SqlText text;
    private final SqlCatalog catalog;
    private final CalciteCatalogReader reader;
    private final RelOptCluster cluster;
    private final Correlations correlations = new Correlations();
    private final List<Feed> feeds = new ArrayList<>();
    private final Map<String, Object> stash = new HashMap<>();

    SqlCompiler(StoredProgram program, Snapshot snapshot, SqlText text) {
        this.program = program;
        this.statistics = Statistics.of(snapshot, new Budget(Limits.standard()));
        this.text = text;
        this.catalog = new SqlCatalog(program, snapshot, placeOf(new SqlParserPos(1, 1)));
        this.reader = new CalciteCatalogReader(
                catalog.root,
                List.of(SqlCatalog.SCHEMA),
                SqlTypes.FACTORY,
                CalciteConnectionConfig.DEFAULT.set(CalciteConnectionProperty.CASE_SENSITIVE, "false"));
        VolcanoPlanner planner = new VolcanoPlanner();
        planner.addRelTraitDef(ConventionTraitDef.INSTANCE);
        this.cluster = RelOptCluster.create(planner, new RexBuilder(SqlTypes.FACTORY));
    }

    public StoredProgram program() {
        return program;
    }

    Statistics statistics() {
        return statistics;
    }

    public SqlCatalog catalog() {
        return catalog;
    }

    public Span placeOf(SqlParserPos position) {
        return Objects.requireNonNullElseGet(
                text.placeAt(position.getLineNum(), position.getColumnNum()), () -> new Tokens(text.tokens()).place());
    }

    /** Validates a query, which Calcite changes as it does so, and converts it. */
    public RelNode toAlgebra(SqlNode query) {
        SqlValidator validator = SqlValidatorUtil.newValidator(
                FUNCTIONS,
                reader,
                SqlTypes.FACTORY,
                SqlValidator.Config.DEFAULT.withIdentifierExpansion(true).withConformance(SqlParsing.CONFORMANCE));
        // Calcite applies a projection twice if it merges it with one that has a correlated subquery, so it must not
        // merge.
        SqlToRelConverter.Config config = SqlToRelConverter.config()
                .addRelBuilderConfigTransform(builder -> builder.withBloat(-1))
                .withExpand(false)
                .withDecorrelationEnabled(false)
                .withInSubQueryThreshold(LONGEST_INLINE_LIST);
        return new SqlToRelConverter(null, validator, reader, cluster, StandardConvertletTable.INSTANCE, config)
                .convertQuery(validator.validate(query), false, true)
                .project(true);
    }

    /** Rows that lack one of their {@code wanted} keys may be left out. */
    public Subplan compile(RelNode logical, Map<Integer, Keys> wanted) {
        RelNode flat = new ConstantLists(this).replace(correlations.replace(rewrite(logical, SUBQUERY_RULES)));
        return implement(
                new Pushdown(this, correlations).push(rewrite(rewrite(flat, FILTER_RULES), EXPANDING_RULES), wanted));
    }

    CompiledQuery finish(SqlNode query) {
        Subplan plan = compile(toAlgebra(query), Map.of());
        return new CompiledQuery(plan, List.copyOf(feeds), Map.copyOf(stash));
    }

    RelNode scan(Feed feed) {
        feeds.add(feed);
        return new FeedScan(cluster, feed, feeds.size() - 1);
    }

    Subplan implement(RelNode pushed) {
        RelTraitSet enumerable = pushed.getTraitSet().replace(EnumerableConvention.INSTANCE);
        RelNode physical = TO_ENUMERABLE.run(
                cluster.getPlanner(),
                rewrite(
                        new CheckedArithmetic(cluster.getRexBuilder()).apply(pushed),
                        List.of(CoreRules.PROJECT_TO_LOGICAL_PROJECT_AND_WINDOW)),
                enumerable,
                List.of(),
                List.of());
        physical = Programs.calc(DefaultRelMetadataProvider.INSTANCE)
                .run(cluster.getPlanner(), physical, enumerable, List.of(), List.of());
        return new Subplan(
                EnumerableInterpretable.toBindable(
                        stash, null, (EnumerableRel) Meter.insert(physical), EnumerableRel.Prefer.ARRAY),
                physical);
    }

    private static RelNode rewrite(RelNode node, List<RelOptRule> rules) {
        HepPlanner planner = new HepPlanner(
                HepProgram.builder().addRuleCollection(rules).build(),
                null,
                true,
                null,
                org.apache.calcite.plan.RelOptCostImpl.FACTORY);
        planner.setRoot(node);
        return planner.findBestExp();
    }
}
