package dev.hornbeam.bench;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Seeded tables in the shape of what program analyses and reasoners read. Sizes are given for a scale of one. A row may come twice. */
final class Analyses {
    private final Generator draws;
    private final Workload.Sink rows;

    Analyses(Generator draws, Workload.Sink rows) {
        this.rows = rows;
        this.draws = draws;
    }

    /** A class hierarchy, its routines, and the calls and copies between variables. */
    void dispatch() {
        int kinds = draws.scaled(1500);
        int sites = draws.scaled(15_000);
        Map<List<Integer>, String> declared = new LinkedHashMap<>();
        for (int i = 0; i < sites; i++) {
            declared.put(List.of(draws.skewed(kinds, 2), draws.skewed(2 * kinds, 2)), "f" + i);
        }
        declared.forEach((place, routine) -> {
            int name = place.get(1);
            add("routine", routine, "n" + name, "p" + name % 300, "k" + place.get(0), "r" + name % 50);
            if (draws.below(20) == 0) {
                add("flag", "abstract", routine);
            }
            if (draws.below(50) == 0) {
                add("returns", routine, "v" + draws.below(sites));
            }
        });
        List<String> routines = new ArrayList<>(declared.values());
        for (int site = 0; site < sites; site++) {
            add("site", "s" + site, routines.get(draws.below(routines.size())), "v" + site);
        }
        for (int kind = 0; kind < kinds; kind++) {
            add("makes", "v" + draws.below(sites), "k" + kind);
            if (kind > 0) {
                add("extends", "k" + kind, "k" + draws.skewed(kind, 4));
            }
        }
        for (int copy = 0; copy < sites * 5 / 4; copy++) {
            add("copies", "v" + draws.below(sites), "v" + draws.below(sites));
        }
    }

    /** Machine code: routines of 20 blocks, whose instructions read and set 12 registers. */
    void machineCode() {
        int routines = draws.scaled(40_000);
        add("returns_in", 0);
        for (int block = 0; block < 20 * routines; block++) {
            addBlock(block, 19 - block % 20, routines);
        }
    }

    private void addBlock(int block, int blocksLeft, int routines) {
        int at = 8 * block;
        int source = register();
        int target = blocksLeft == 0 ? 0 : register();
        if (blocksLeft == 0) {
            add("exit", block / 20, block, at + 3);
        } else {
            add("next", block, block + 1);
            if (draws.below(10) < 4) {
                add("next", block, block + 1 + draws.below(blocksLeft));
            }
        }
        add("reads", block, at, source, draws.below(2));
        if (draws.below(5) == 0) {
            add("deref", at, source);
        }
        if (draws.below(100) < 3) {
            add("reads", block, at, target, 1);
            add("adds", at, source, target);
        }
        Map<Integer, Integer> lastSetAt = new LinkedHashMap<>();
        for (int step = 0; step < 3; step++, target = register()) {
            int next = at + step + 1;
            lastSetAt.put(target, at + step);
            lastSetAt.forEach((register, where) -> add("last", next, where, register));
        }
        if (blocksLeft > 0 && draws.below(10) < 3) {
            add("calls", at + 4, draws.skewed(routines / 4, 4));
            for (int clobbered = 0; clobbered < 9; clobbered++) {
                lastSetAt.put(clobbered, at + 4);
            }
        }
        lastSetAt.forEach((register, where) -> add("sets", block, register, where));
    }

    private int register() {
        return draws.skewed(12, 2);
    }

    /** Routines that lie one after another, and the address of each instruction. */
    void addresses() {
        int at = 4096;
        for (int routine = 0; routine < draws.scaled(80_000); routine++) {
            int low = at;
            for (int left = 2 + draws.skewed(240, 3); left > 0; left--, at += 1 + draws.below(7)) {
                add("code", at);
            }
            add("routine", routine, low, at);
        }
    }

    /** The coordinates of a cube, whose volume follows the scale. */
    void cube() {
        for (int cell = 0; cell < Math.round(Math.cbrt(draws.scaled(36 * 36 * 36))); cell++) {
            add("cell", cell);
        }
    }

    /** A firm's staff and teams, with a small ontology, all in one table. */
    void triples() {
        int people = draws.scaled(120_000);
        int teams = people / 20;
        """
        grade0 subclass person
        leads subproperty works_in
        works_in subproperty member_of
        member_of inverse has_member
        part_of type transitive
        works_in domain employee
        works_in range team
        leader on_property leads
        leader some_from team
        chief both leader
        chief also grade1
        badge type unique
        """.lines().forEach(line -> add("triple", (Object[]) line.split(" ", -1)));
        for (int grade = 1; grade < 15; grade++) {
            add("triple", "grade" + grade, "subclass", "grade" + (grade - 1) / 2);
        }
        for (int team = 0; team < teams; team++) {
            add("triple", "p" + draws.below(people), "leads", "t" + team);
            if (team >= 20) {
                add("triple", "t" + team, "part_of", "t" + draws.below(team));
            }
        }
        for (int person = 0; person < people; person++) {
            add("triple", "p" + person, "type", "grade" + (7 + draws.below(8)));
            add("triple", "p" + person, "works_in", "t" + draws.below(teams));
            add("triple", "p" + person, "badge", "b" + (person % 500 == 1 ? person - 1 : person));
            add("triple", "p" + person, "name", "n" + person);
        }
    }

    private void add(String table, Object... row) {
        rows.add(table, List.of(row));
    }
}
