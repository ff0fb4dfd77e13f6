package dev.hornbeam.engine.relation;

/** What is known or guessed of a relation's rows, for estimating the cost of joins. Columns are given in ascending order. */
public interface Profile {
    double rows();

    /** How many different values the columns have together. At least one. */
    double distinct(int[] columns);

    /** How many times more rows than the average a key has, if the key is taken from a random row. At least one. */
    default double skew(int[] columns) {
        return 1;
    }

    default double distinct(int column) {
        return distinct(new int[] {column});
    }

    /** This profile for a relation that has grown or shrunk a little since it was measured. */
    default Profile withRows(double current) {
        Profile measured = this;
        return new Profile() {
            @Override
            public double rows() {
                return current;
            }

            @Override
            public double distinct(int[] columns) {
                double values = measured.distinct(columns);
                // Where nearly every row had a value of its own, the new rows will have too.
                return Math.max(
                        1,
                        Math.min(
                                current,
                                2 * values > measured.rows()
                                        ? values * current / Math.max(1, measured.rows())
                                        : values));
            }

            @Override
            public double skew(int[] columns) {
                return measured.skew(columns);
            }
        };
    }

    /** This profile with a last column in which each row has a value of its own. */
    default Profile numbered(int last) {
        Profile plain = this;
        return new Profile() {
            @Override
            public double rows() {
                return plain.rows();
            }

            @Override
            public double distinct(int[] columns) {
                return hasNumber(columns) ? Math.max(1, rows()) : plain.distinct(columns);
            }

            @Override
            public double skew(int[] columns) {
                return hasNumber(columns) ? 1 : plain.skew(columns);
            }

            private boolean hasNumber(int[] columns) {
                return columns.length > 0 && columns[columns.length - 1] == last;
            }
        };
    }

    /** A guess from the number of rows and of values in each column. */
    static Profile of(double rows, double[] distinctByColumn) {
        return new Profile() {
            @Override
            public double rows() {
                return rows;
            }

            @Override
            public double distinct(int[] columns) {
                double product = 1;
                for (int column : columns) {
                    product *= distinctByColumn[column];
                }
                return Math.max(1, Math.min(rows, product));
            }
        };
    }

    /** A guess from the number of rows alone: a value stands in a few of them. */
    static Profile ofSize(double rows) {
        return new Profile() {
            @Override
            public double rows() {
                return rows;
            }

            @Override
            public double distinct(int[] columns) {
                return Math.max(1, columns.length == 0 ? 1 : columns.length == 1 ? Math.pow(rows, 0.9) : rows);
            }
        };
    }
}
