package dev.hornbeam.engine.graph;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.engine.join.Context;
import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.join.Solver;
import dev.hornbeam.engine.limit.Budget;
import dev.hornbeam.engine.limit.Threads;
import dev.hornbeam.engine.path.Chain;
import dev.hornbeam.engine.path.Chains;
import dev.hornbeam.engine.path.Link;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.language.logic.Predicate;
import dev.hornbeam.language.logic.Predicate.Adorned;
import dev.hornbeam.language.logic.Rule;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Evaluates a group in which one argument passes unchanged through every recursive rule, by one search for each of its values.
 * The searches share nothing, so they run on all cores, and their answers stream in memory proportional to the nodes.
 */
final class SourceSearches implements Solver {
    private static final int ANSWERS_PER_BATCH = 1 << 18;
    private static final int SOURCES_AT_A_TIME = 16;

    private final Graph graph;
    private final Context context;
    private final int sourceColumn;
    private final Rule busiest;
    private final Map<Predicate, Integer> stateOf = new HashMap<>();
    private final List<Search.Move> moves = new ArrayList<>();
    private final Map<Link, Adjacency> adjacencies = new HashMap<>();
    private int states = Search.START + 1;

    SourceSearches(Chains chains, Graph graph, Context context) {
        this.graph = graph;
        this.context = context;
        this.sourceColumn = chains.all.stream().allMatch(Chain::keepsSource) ? 0 : 1;
        this.busiest = chains.all.stream()
                .filter(chain -> !chain.isExit())
                .findFirst()
                .orElse(chains.all.get(0))
                .rule();
        chains.predicates().forEach(predicate -> stateOf.put(predicate, states++));
        chains.all.forEach(chain -> addMoves(sourceColumn == 0 ? chain : chain.transposed()));
        context.budget().check();
    }

    /** A chain of several fixed steps gets a state between each two. */
    private void addMoves(Chain chain) {
        List<Link> links = chain.links();
        int state = Search.START;
        if (links.get(0) instanceof Link.Recursive call) {
            state = state(call.predicate());
            links = links.subList(1, links.size());
        }
        if (links.isEmpty()) {
            moves.add(new Search.Move(state, state(chain.head()), null, chain.endsDiffer()));
        }
        for (int i = 0; i < links.size(); i++) {
            boolean last = i == links.size() - 1;
            int next = last ? state(chain.head()) : states++;
            Adjacency edges = adjacencies.computeIfAbsent(
                    links.get(i),
                    link -> new Adjacency(
                            graph.nodes(), List.of(graph.from(link)), List.of(graph.to(link)), context.budget()));
            moves.add(new Search.Move(state, next, edges, last && chain.endsDiffer()));
            state = next;
        }
    }

    private int state(Predicate predicate) {
        return requireNonNull(stateOf.get(predicate));
    }

    @Override
    public Cursor solve(Adorned predicate, int[] key) {
        return new Batches(state(predicate));
    }

    /** One thread's search, and the answers that it has found for the reader. */
    private final class Worker {
        final Budget budget = context.budget().part();
        final Search search = new Search(moves, states, graph.nodes(), graph.nodeOfNull(), budget);

        /** For each source: itself, how many nodes it reaches, and those nodes. */
        final IntList answers = new IntList(budget);

        long found;
        int source;
        int sourcesEnd;
    }

    private final class Batches implements Cursor {
        private final int wanted;
        private final List<Worker> workers = new ArrayList<>();
        private final AtomicLong nextSource = new AtomicLong();
        private int reading;
        private int position;
        private int sourceId;
        private int leftOfSource;

        Batches(int wanted) {
            this.wanted = wanted;
            for (int i = context.budget().limits().parallelism().workersFor(graph.edgeCount()); i > 0; i--) {
                workers.add(new Worker());
            }
        }

        @Override
        public boolean next(int[] row) {
            if (leftOfSource == 0 && !nextSourceInBatch() && !(search(true) > 0 && nextSourceInBatch())) {
                return false;
            }
            leftOfSource--;
            row[sourceColumn] = sourceId;
            row[1 - sourceColumn] = graph.id(workers.get(reading).answers.get(position++));
            return true;
        }

        @Override
        public long count(int[] scratch) {
            long count = 0;
            while (leftOfSource > 0 || nextSourceInBatch()) {
                count += leftOfSource;
                position += leftOfSource;
                leftOfSource = 0;
            }
            return count + search(false);
        }

        private boolean nextSourceInBatch() {
            for (; reading < workers.size(); reading++, position = 0) {
                IntList answers = workers.get(reading).answers;
                if (position < answers.size()) {
                    sourceId = graph.id(answers.get(position++));
                    leftOfSource = answers.get(position++);
                    return true;
                }
            }
            return false;
        }

        /** Searches until a batch is full or, if nothing is kept, to the end. Returns how many answers that found. */
        private long search(boolean keep) {
            context.work().yieldOf(busiest).enter();
            reading = 0;
            position = 0;
            if (!workers.isEmpty()) {
                Threads.share(workers.size(), number -> fill(workers.get(number), keep));
            }
            long found = 0;
            for (Worker worker : workers) {
                found += worker.found;
                context.work().assertionsTouched += worker.search.edgesRead;
                worker.search.edgesRead = 0;
            }
            context.work().yieldOf(busiest).addShown(found);
            if (found == 0 || !keep) {
                workers.forEach(worker -> worker.budget.release());
                workers.clear();
            }
            return found;
        }

        private void fill(Worker worker, boolean keep) {
            worker.answers.clear();
            worker.found = 0;
            while (worker.answers.size() < ANSWERS_PER_BATCH) {
                if (worker.source == worker.sourcesEnd) {
                    int atATime = Math.min(
                            SOURCES_AT_A_TIME,
                            context.budget().limits().parallelism().chunk());
                    long first = nextSource.getAndAdd(atATime);
                    if (first >= graph.nodes()) {
                        return;
                    }
                    worker.source = (int) first;
                    worker.sourcesEnd = (int) Math.min(first + atATime, graph.nodes());
                }
                worker.search.from(worker.source);
                int count = worker.search.count(wanted);
                worker.found += count;
                worker.budget.progress().derived(count);
                if (keep && count > 0) {
                    worker.answers.add(worker.source);
                    worker.answers.add(count);
                    worker.answers.addAll(worker.search.reached(wanted), count);
                }
                worker.source++;
            }
        }
    }
}
