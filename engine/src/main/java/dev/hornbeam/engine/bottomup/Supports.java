package dev.hornbeam.engine.bottomup;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;

/** Ground atoms and the rule instances that support them. An atom holds until its last instance has lost a premise. */
final class Supports {
    private static final int END = -1;
    private static final int REFUTED = -1;

    /** For each atom, how many instances still support it, or {@link #REFUTED}. */
    private final IntList support;

    /** For each instance, its head, or {@link #REFUTED}. */
    private final IntList headOfInstance;

    /** For each atom, a list of the instances that have it as a premise. A link is an instance and the next link. */
    private final IntList firstUse;

    private final IntList links;
    private final IntList falling;
    private int settled;

    Supports(Memory memory) {
        support = new IntList(memory);
        headOfInstance = new IntList(memory);
        firstUse = new IntList(memory);
        links = new IntList(memory);
        falling = new IntList(memory);
    }

    int newAtom() {
        firstUse.add(END);
        return support.add(0);
    }

    boolean holds(int atom) {
        return support.get(atom) != REFUTED;
    }

    void addInstance(int head, int[] premises) {
        for (int premise : premises) {
            if (!holds(premise)) {
                return;
            }
        }
        int instance = headOfInstance.add(head);
        support.set(head, support.get(head) + 1);
        for (int premise : premises) {
            int link = links.add(instance);
            links.add(firstUse.get(premise));
            firstUse.set(premise, link);
        }
    }

    /** Decides the atoms made since the last call. All of their instances must have been added. */
    void settle() {
        for (; settled < support.size(); settled++) {
            refuteIfUnsupported(settled);
        }
        while (!falling.isEmpty()) {
            for (int link = firstUse.get(falling.pop()); link != END; link = links.get(link + 1)) {
                int head = headOfInstance.get(links.get(link));
                if (head != REFUTED) {
                    headOfInstance.set(links.get(link), REFUTED);
                    support.set(head, support.get(head) - 1);
                    refuteIfUnsupported(head);
                }
            }
        }
    }

    private void refuteIfUnsupported(int atom) {
        if (support.get(atom) == 0) {
            support.set(atom, REFUTED);
            falling.add(atom);
        }
    }
}
