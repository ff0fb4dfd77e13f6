package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Where the answers of a goal go. A route is an owner's table, and for each column of the owner's answer either a
 * value fixed on the way or a free argument of the goal. Equal routes have one number, so a history can compare them.
 */
final class AnswerRoutes {
    /** In a shape's sources: the column has a fixed value. */
    static final int FIXED = -1;

    private static final int[] NO_SLOTS = {};

    /** What routes have in common apart from their table and their fixed values. */
    static final class Shape {
        final int id;
        final Procedure owner;

        /** For each free argument of the owner: which free argument of the goal gives it, or {@link #FIXED}. */
        final int[] sources;

        final boolean fixesAll;

        /** Laid out as the owner's answers, with 0 for what is not fixed. */
        final TupleSet members;

        final IntList routeOfMember;

        Shape(int id, Procedure owner, int[] sources, Memory memory) {
            this.id = id;
            this.owner = owner;
            this.sources = sources;
            boolean fixed = true;
            for (int source : sources) {
                fixed &= source == FIXED;
            }
            this.fixesAll = fixed;
            this.members = new TupleSet(1 + sources.length, memory);
            this.routeOfMember = new IntList(memory);
        }
    }

    private final Memory memory;
    private final List<Shape> shapes = new ArrayList<>();

    private final IntList shapeOfRoute;
    private final IntList memberOfRoute;

    AnswerRoutes(Memory memory) {
        this.memory = memory;
        this.shapeOfRoute = new IntList(memory);
        this.memberOfRoute = new IntList(memory);
    }

    Shape shape(Procedure owner, int[] sources) {
        for (Shape known : owner.shapes) {
            if (Arrays.equals(known.sources, sources)) {
                return known;
            }
        }
        memory.charge(512);
        Shape shape = new Shape(shapes.size(), owner, sources, memory);
        shapes.add(shape);
        owner.shapes.add(shape);
        return shape;
    }

    Shape shapeOf(int route) {
        return shapes.get(shapeOfRoute.get(route));
    }

    /** Whether the route can carry only one answer, as that of a ground goal does, and its owner has that answer. */
    boolean isSettled(int route) {
        Shape shape = shapeOf(route);
        if (!shape.fixesAll) {
            return false;
        }
        Procedure owner = fillAnswer(route, NO_SLOTS, NO_SLOTS);
        return owner.answers.find(owner.answer, owner.answerSlots) != TupleSet.ABSENT;
    }

    /** The route of a goal to its own table. */
    int direct(Procedure owner, int table) {
        Arrays.fill(owner.answer, 0);
        owner.answer[0] = table;
        return intern(
                owner.shapes.isEmpty()
                        ? shape(owner, TupleSet.firstSlots(owner.freePositions.length))
                        : owner.shapes.get(0));
    }

    /** Puts into the owner's {@code answer} what the route makes of the goal's free arguments in {@code slots}. */
    Procedure fillAnswer(int route, int[] frame, int[] slots) {
        Shape shape = shapeOf(route);
        int member = memberOfRoute.get(route);
        int[] answer = shape.owner.answer;
        answer[0] = shape.members.get(member, 0);
        for (int column = 0; column < shape.sources.length; column++) {
            int source = shape.sources[column];
            answer[1 + column] = source == FIXED ? shape.members.get(member, 1 + column) : frame[slots[source]];
        }
        return shape.owner;
    }

    /** The route that goes on from {@code route} in the given shape, fixing what the frame has bound by now. */
    int extend(int route, Shape shape, int[] frame, int[] slots) {
        int[] answer = fillAnswer(route, frame, slots).answer;
        for (int column = 0; column < shape.sources.length; column++) {
            if (shape.sources[column] != FIXED) {
                answer[1 + column] = 0;
            }
        }
        return intern(shape);
    }

    private int intern(Shape shape) {
        int member = shape.members.intern(shape.owner.answer, shape.owner.answerSlots);
        if (member == shape.routeOfMember.size()) {
            shape.routeOfMember.add(shapeOfRoute.add(shape.id));
            memberOfRoute.add(member);
        }
        return shape.routeOfMember.get(member);
    }
}
