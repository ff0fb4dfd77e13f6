package dev.hornbeam.resolution;

import static java.util.Objects.requireNonNull;

import dev.hornbeam.resolution.Tree.Struct;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The smallest graph for some rational terms, and the nodes in it at which cycles are entered. */
final class Cycles {
    /** In order of discovery. Empty for finite terms. */
    final Set<Tree> entries;

    private final Map<Tree, Tree> representatives = new HashMap<>();
    private final Effort effort;

    Cycles(List<? extends Tree> roots, Effort effort) {
        this.effort = effort;
        Set<Tree> nodes = new LinkedHashSet<>();
        boolean cyclic = !findEntries(roots, nodes).isEmpty();
        if (cyclic) {
            mergeEqual(nodes);
        }
        this.entries = cyclic ? findEntries(roots, new HashSet<>()) : Set.of();
    }

    /** The one node that stands for all that unfold to the same tree as this. */
    Tree node(Tree tree) {
        return representatives.getOrDefault(tree.value(), tree.value());
    }

    private Set<Tree> findEntries(List<? extends Tree> roots, Set<Tree> seen) {
        Set<Tree> found = new LinkedHashSet<>();
        Set<Tree> onPath = new HashSet<>();
        Deque<Tree> path = new ArrayDeque<>();
        Deque<Iterator<? extends Tree>> children = new ArrayDeque<>(List.of(roots.iterator()));
        while (!children.isEmpty()) {
            effort.visit(4);
            if (!children.element().hasNext()) {
                children.pop();
                onPath.remove(path.poll());
                continue;
            }
            Tree child = node(children.element().next());
            if (onPath.contains(child)) {
                found.add(child);
            } else if (seen.add(child) && child instanceof Struct struct) {
                onPath.add(struct);
                path.push(struct);
                children.push(struct.arguments.iterator());
            }
        }
        return found;
    }

    /** Moore's refinement: nodes stay together until their names, or the classes of their arguments, tell them apart. */
    private void mergeEqual(Set<Tree> nodes) {
        Map<Tree, Tree> classes = new HashMap<>();
        for (int count = -1, before = -2; count != before; ) {
            Map<List<Object>, Tree> byShape = new HashMap<>();
            Map<Tree, Tree> refined = new HashMap<>();
            for (Tree node : nodes) {
                List<Object> shape =
                        new ArrayList<>(List.of(node instanceof Struct struct ? struct.signature() : node));
                for (Tree argument : node instanceof Struct struct && count >= 0 ? struct.arguments : List.<Tree>of()) {
                    shape.add(requireNonNull(classes.get(argument.value())));
                }
                refined.put(node, byShape.computeIfAbsent(shape, unused -> node));
                effort.visit(8);
            }
            classes = refined;
            before = count;
            count = byShape.size();
        }
        representatives.putAll(classes);
    }
}
