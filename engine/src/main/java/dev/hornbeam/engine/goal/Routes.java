package dev.hornbeam.engine.goal;

import dev.hornbeam.engine.limit.Memory;
import dev.hornbeam.engine.relation.IntList;
import dev.hornbeam.engine.relation.TupleSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Where the answers of a goal go. A route is an owner's table, and for each column of the owner's answer either a
 * value fixed on the way or a free argument of the goal. Equal routes have one number, so a history can compare them.
 */
final class Routes {
    /** In a shape's sources: the column has a fixed value. */
    static final int FIXED = -1;

    /** What routes have in common apart from their table and their fixed values. */
    static final class Shape {
        final int id;
        final Procedure owner;

        /** For each free argument of the owner: which free argument of the goal gives it, or {@link #FIXED}. */
        final int[] sources;

        /** Laid out as the owner's answers, with 0 for what is not fixed. */
        final TupleSet members;

        final IntList routeOfMember;

        Shape(int id, Procedure owner, int[] sources, Memory memory) {
            this.id = id;
            this.owner = owner;
            this.sources = sources;
            this.members = new TupleSet(1 + sources.length, memory);
            this.routeOfMember = new IntList(memory);
        }
    }

    private final Memory memory;
    private final List<Shape> shapes = new ArrayList<>();
    private final Map<List<Object>, Shape> shapesByForm = new HashMap<>();
    private final IntList shapeOfRoute;
    private final IntList memberOfRoute;

    Routes(Memory memory) {
        this.memory = memory;
        this.shapeOfRoute = new IntList(memory);
        this.memberOfRoute = new IntList(memory);
    }

    Shape shape(Procedure owner, int[] sources) {
        return shapesByForm.computeIfAbsent(
                List.of(owner, Arrays.stream(sources).boxed().toList()), unused -> {
                    memory.charge(512);
                    shapes.add(new Shape(shapes.size(), owner, sources, memory));
                    return shapes.get(shapes.size() - 1);
                });
    }

    Shape shapeOf(int route) {
        return shapes.get(shapeOfRoute.get(route));
    }

    int tableOf(int route) {
        return shapeOf(route).members.get(memberOfRoute.get(route), 0);
    }

    /** The route of a goal to its own table. */
    int direct(Shape identity, int table) {
        Arrays.fill(identity.owner.answer, 0);
        identity.owner.answer[0] = table;
        return intern(identity);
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
