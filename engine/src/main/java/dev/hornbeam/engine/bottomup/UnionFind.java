package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.join.Cursor;
import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.Coding;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.SetRelation;
import dev.hornbeam.engine.relation.TableBuilder;
import dev.hornbeam.engine.relation.TupleSet;

/** The classes of a {@link Gate.Equivalence}. When classes merge, the largest keeps its leader, so few members get a new one. */
final class UnionFind extends Admissions {
    private final TupleSet members;
    private final IntList parent;

    /** For a leader, how many members have been given out with it. */
    private final IntList size;

    /** The members of each class form a ring. */
    private final IntList next;

    UnionFind(Coding coding, Memory memory) {
        super(coding);
        this.members = new TupleSet(1, memory);
        this.parent = new IntList(memory);
        this.size = new IntList(memory);
        this.next = new IntList(memory);
    }

    @Override
    void pass(SetRelation offered, TableBuilder admitted, Memory memory) {
        int known = members.size();
        IntList deposed = new IntList(memory);
        int[] pair = new int[2];
        int[][] sides = {{0}, {1}};
        for (Cursor all = Cursor.of(offered); all.next(pair); ) {
            int left = leaderOf(member(pair, sides[0]));
            int right = leaderOf(member(pair, sides[1]));
            if (left != right) {
                // Sizes stay as they were before this pass, so that the order of the pairs decides nothing.
                int order = size.get(left) != size.get(right)
                        ? size.get(right) - size.get(left)
                        : compare(members.get(left, 0), members.get(right, 0));
                parent.set(order < 0 ? right : left, order < 0 ? left : right);
                deposed.add(order < 0 ? right : left);
            }
        }
        for (int member = known; member < members.size(); member++) {
            if (parent.get(member) == member) {
                giveOut(member, member, admitted);
            }
        }
        for (int i = 0; i < deposed.size(); i++) {
            int former = deposed.get(i);
            int leader = leaderOf(former);
            giveOut(former, leader, admitted);
            int after = next.get(leader);
            next.set(leader, next.get(former));
            next.set(former, after);
        }
    }

    private void giveOut(int ring, int leader, TableBuilder admitted) {
        int member = ring;
        do {
            admitted.add(new int[] {members.get(member, 0), members.get(leader, 0)});
            size.set(leader, size.get(leader) + 1);
            member = next.get(member);
        } while (member != ring);
    }

    private int member(int[] pair, int[] side) {
        int member = members.intern(pair, side);
        if (member == parent.size()) {
            parent.add(member);
            size.add(0);
            next.add(member);
        }
        return member;
    }

    private int leaderOf(int member) {
        int at = member;
        while (parent.get(at) != at) {
            parent.set(at, parent.get(parent.get(at)));
            at = parent.get(at);
        }
        return at;
    }
}
