package dev.hornbeam.engine.bottomup;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Work;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.plan.Group;
import dev.hornbeam.engine.plan.Stage;
import dev.hornbeam.engine.plan.Variant;
import dev.hornbeam.engine.relation.KeyedSets;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.Slice;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.language.diagnostic.Code;
import dev.hornbeam.language.diagnostic.LimitException;
import dev.hornbeam.language.logic.Predicate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Semi-naive evaluation of one group. A relation's delta is joined with all that the others hold at that moment, so of any two rows,
 * the one that is followed up later meets the other.
 */
public final class Fixpoint {
    /** A relation of the group, and the joins that read its delta. */
    private static final class Member {
        final GrowingRelation relation;
        final List<JoinRunner> readers = new ArrayList<>();

        /** The members that those joins add to. */
        final Set<Member> fed = new LinkedHashSet<>();

        /** Where rows go: the relation itself, or in strict rounds what holds them until the round ends, or an aggregate, or what holds them at a gate. */
        final Target target;

        boolean onAgenda;

        Member(GrowingRelation relation, Target target) {
            this.relation = relation;
            this.target = target;
        }
    }

    private final Group group;
    private final WorkerPool pool;
    private final boolean strict;
    private final long roundLimit;
    private long roundsDone;
    private final Map<Predicate, Member> members = new LinkedHashMap<>();
    private final Map<Member, Admissions> gates = new LinkedHashMap<>();
    private final List<JoinRunner> exits = new ArrayList<>();
    private final Deque<Member> agenda = new ArrayDeque<>();
    private final @Nullable BestFirst bestFirst;
    private final CycleWatch cycles;

    /** {@code roundLimit} holds only if the group invents values; other recursions end by themselves. */
    Fixpoint(Stage.Stratum stratum, Relations relations, WorkerPool pool, long roundLimit, Memory memory) {
        this.group = stratum.group();
        this.pool = pool;
        this.cycles = new CycleWatch(group, relations);
        this.strict = stratum.agenda() == Stage.Agenda.STRICT_ROUNDS;
        this.roundLimit = group.inventsValues() ? roundLimit : Long.MAX_VALUE;
        List<BestRelation> ranked = new ArrayList<>();
        for (Predicate predicate : group.predicates()) {
            GrowingRelation relation = relations.own(predicate);
            Target target = group.method() == Group.Method.AGGREGATION
                    ? new GroupTotals(
                            group.rules().rulesOf(predicate).get(0),
                            pool.leader().coding(),
                            memory)
                    : strict || predicate.gate() != null ? relation.newOutbox() : relation;
            members.put(predicate, new Member(relation, target));
            if (predicate.gate() != null) {
                gates.put(
                        member(predicate),
                        Admissions.of(
                                predicate.gate(),
                                predicate.arity(),
                                pool.leader().coding(),
                                memory));
            }
            if (relation instanceof BestRelation best) {
                ranked.add(best);
            }
        }
        this.bestFirst = stratum.agenda() == Stage.Agenda.BEST_FIRST ? new BestFirst(ranked) : null;
        for (Variant variant : stratum.variants()) {
            Member head = member(variant.rule().predicate());
            Predicate followedUp = variant.delta();
            if (followedUp != null) {
                Member read = member(followedUp);
                read.readers.add(new JoinRunner(variant, head.target, read.relation.delta, relations, pool));
                read.fed.add(head);
            } else {
                exits.add(new JoinRunner(variant, head.target, null, relations, pool));
            }
        }
    }

    public static LimitException tooManyRounds(Group group, long limit) {
        return new LimitException(
                Code.ROUND_LIMIT,
                null,
                "the recursion in " + group.name() + " was still finding new values after " + limit + " rounds",
                "bound it with a test such as N < 100, or raise --max-rounds");
    }

    /** Runs the rules that do not call the group, and follows up what they give. */
    void run() {
        startRanking();
        for (int i = 0; i < exits.size(); i++) {
            exits.get(i).run();
        }
        followUp(members.values());
    }

    /** Adds a batch of rows, and follows up those that are new. */
    void add(Predicate predicate, int[][] columns, int rows) {
        startRanking();
        if (member(predicate).relation.addRows(columns, rows, pool.leader()) > 0) {
            followUp(List.of(member(predicate)));
        }
    }

    /** Where the predicate's rows have gone. */
    Target result(Predicate predicate) {
        return strict || predicate.gate() != null ? member(predicate).relation : member(predicate).target;
    }

    /** Makes the group's relations ready to be read by later ones. */
    void publish() {
        for (Member member : members.values()) {
            if (member.target instanceof GroupTotals totals) {
                totals.moveTo(member.relation, pool.leader());
            }
            if (!member.relation.indexesEachDelta()) {
                updateIndexes(member.relation, KeyedSets.of(member.relation.primary));
            }
        }
    }

    void clear() {
        members.values().forEach(member -> member.relation.clear(pool.leader().scratch()));
    }

    /** Gives up all but the group's rows. */
    void close() {
        exits.forEach(JoinRunner::close);
        members.values().forEach(member -> member.readers.forEach(JoinRunner::close));
        for (Member member : members.values()) {
            member.relation.finish(pool.leader().scratch());
            member.relation.rows.dropUnusedIndexes(pool.leader().scratch());
        }
    }

    private Member member(Predicate predicate) {
        return requireNonNull(members.get(predicate));
    }

    private void startRanking() {
        if (bestFirst != null) {
            bestFirst.start();
        }
    }

    private void followUp(Collection<Member> grown) {
        roundsDone = 0;
        if (strict) {
            runStrictRounds();
        } else {
            runAgenda(grown);
        }
        pool.leader().budget().progress().beginRound(0);
    }

    private void runAgenda(Collection<Member> grown) {
        grown.forEach(this::schedule);
        if (bestFirst != null && !settleBestFirst(bestFirst)) {
            bestFirst.giveUp();
            members.values().forEach(this::schedule);
            pool.leader().work().chose(Work.Choice.BEST_FIRST_GIVEN_UP);
        }
        for (long round = 1; !agenda.isEmpty() || openGates(); round++) {
            checkLimit(round);
            runRound();
        }
    }

    /** Returns whether there is something to follow up. */
    private boolean openGates() {
        gates.forEach((member, gate) -> {
            SetRelation offered = ((GrowingRelation) member.target).rows;
            Budget passing = pool.leader().budget().part();
            TableBuilder admitted = new TableBuilder(offered.arity(), passing);
            pool.leader().spend((int) Math.min(offered.size(), Integer.MAX_VALUE));
            gate.pass(offered, admitted, passing);
            member.target.clear(pool.leader().scratch());
            Slice rows = new Slice();
            admitted.show(0, admitted.size(), rows);
            int batch = pool.leader().batchRows();
            for (int first = 0; first < admitted.size(); first += batch) {
                int from = first;
                int to = Math.min(admitted.size(), first + batch);
                member.relation.addRows(
                        Arrays.stream(rows.columns())
                                .map(column -> Arrays.copyOfRange(column, from, to))
                                .toArray(int[][]::new),
                        to - from,
                        pool.leader());
            }
            passing.release();
            schedule(member);
        });
        return !agenda.isEmpty();
    }

    /**
     * Propagates the best values first. Returns false if a derived value beats the one that it came from, or the steps pass
     * the round limit.
     */
    private boolean settleBestFirst(BestFirst ranking) {
        pool.leader().work().chose(Work.Choice.BEST_FIRST);
        for (long step = 1; step <= roundLimit && !ranking.isOvertaken(); step++) {
            if (agenda.isEmpty()) {
                BestRelation next = ranking.queueBest();
                if (next == null) {
                    return true;
                }
                members.values().forEach(this::schedule);
            }
            runRound();
        }
        return false;
    }

    private void schedule(Member member) {
        if (!member.onAgenda && member.relation.waiting() > 0) {
            member.onAgenda = true;
            agenda.add(member);
        }
    }

    /** Each relation on the agenda has a turn, for the keys that wait when the turn begins. */
    private void runRound() {
        countRound();
        int mostEntries = 2 * pool.parallelism().cacheKeys();
        for (int turns = agenda.size(); turns > 0; turns--) {
            Member member = agenda.remove();
            member.onAgenda = false;
            for (int keys = member.relation.waiting(); keys > 0; keys -= member.relation.delta.count()) {
                takeDelta(member, keys, mostEntries);
                runReaders(member);
            }
            for (Member fed : member.fed) {
                schedule(fed);
            }
        }
    }

    private void runStrictRounds() {
        for (long round = 1; ; round++) {
            List<Member> grown = new ArrayList<>();
            members.forEach((predicate, member) -> {
                long added = member.relation.absorb(member.target, pool);
                member.target.clear(pool.leader().scratch());
                if (added > 0) {
                    pool.leader()
                            .work()
                            .yieldOf(group.rules().rulesOf(predicate).get(0))
                            .add(added);
                }
                if (member.relation.waiting() > 0) {
                    takeDelta(member, member.relation.waiting(), Integer.MAX_VALUE);
                    grown.add(member);
                }
            });
            if (grown.isEmpty()) {
                return;
            }
            checkLimit(round);
            countRound();
            grown.forEach(Fixpoint::runReaders);
        }
    }

    private void countRound() {
        pool.leader().work().rounds++;
        pool.leader().budget().progress().beginRound(++roundsDone);
    }

    private void checkLimit(long round) {
        if (round > roundLimit) {
            throw tooManyRounds(group, roundLimit);
        }
        cycles.check(round);
    }

    private void takeDelta(Member member, int mostKeys, int mostEntries) {
        member.relation.takeDelta(mostKeys, mostEntries, pool.leader().scratch());
        pool.leader().spend(member.relation.delta.count());
        if (member.relation.indexesEachDelta()) {
            updateIndexes(member.relation, member.relation.delta);
        } else {
            member.relation.rows.updatePrimaryDirectories(pool.leader().scratch());
        }
    }

    private static void runReaders(Member member) {
        for (int i = 0; i < member.readers.size(); i++) {
            member.readers.get(i).run();
        }
    }

    private void updateIndexes(GrowingRelation relation, KeyedSets added) {
        SetRelation rows = relation.rows;
        rows.updatePrimaryDirectories(pool.leader().scratch());
        int indexes = rows.dropUnusedIndexes(pool.leader().scratch());
        if (indexes > 0 && added.count() > 0) {
            int threads = Math.min(indexes, pool.sizeFor(added.count()));
            pool.run(threads, (number, worker) -> {
                for (int index = number; index < indexes; index += threads) {
                    rows.updateSecondary(index, added, worker.scratch());
                }
            });
        }
    }
}
