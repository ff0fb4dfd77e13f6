"""SQLAlchemy 1.4 or 2: its ORM, and reflection of what that has made."""
import unittest
from decimal import Decimal

import sqlalchemy as sa
from sqlalchemy import orm

DRIVER = "psycopg2" if sa.__version__.startswith("1") else "psycopg"
Base = orm.declarative_base()


class Author(Base):
    __tablename__ = "author"
    __table_args__ = {"comment": "who writes"}
    id = sa.Column(sa.Integer, primary_key=True)
    name = sa.Column(sa.String(40), nullable=False, unique=True, comment="in full")
    books = orm.relationship("Book", cascade="all, delete-orphan", order_by="Book.id")


class Book(Base):
    __tablename__ = "book"
    __table_args__ = (sa.CheckConstraint("price > 0", name="not_free"),)
    id = sa.Column(sa.BigInteger, sa.Identity(start=10), primary_key=True)
    author_id = sa.Column(sa.ForeignKey("author.id", ondelete="CASCADE"), index=True)
    price = sa.Column(sa.Numeric(6, 2), server_default="9.5")
    added = sa.Column(sa.DateTime(timezone=True), server_default=sa.func.now())
    tags = sa.Column(sa.ARRAY(sa.Text))


class SqlAlchemy(unittest.TestCase):
    def setUp(self):
        self.engine = sa.create_engine(f"postgresql+{DRIVER}://", future=True)
        Base.metadata.create_all(self.engine)
        self.addCleanup(self.engine.dispose)
        self.addCleanup(Base.metadata.drop_all, self.engine)

    def test_objects(self):
        with orm.Session(self.engine) as session:
            session.add_all([Author(name="Le Guin", books=[Book(tags=["sf"]), Book(price=3)]), Author(name="Nobody")])
            session.commit()
            author = session.query(Author).filter(Author.name.ilike("le%")).with_for_update().one()
            self.assertEqual([(book.id, book.price, book.tags) for book in author.books], [(10, Decimal("9.50"), ["sf"]), (11, 3, None)])
            session.delete(author)
            session.commit()
            self.assertEqual(session.query(Book).count(), 0)

    def test_inspection(self):
        about = sa.inspect(self.engine)
        self.assertEqual(about.default_schema_name, "public")
        self.assertLessEqual({"author", "book", "employee"}, set(about.get_table_names()))
        self.assertIn("reports_to", about.get_view_names())
        self.assertIn("reports_to(", about.get_view_definition("reports_to"))
        self.assertEqual(
            [(column["name"], column["type"].compile(self.engine.dialect), column["nullable"]) for column in about.get_columns("book")],
            [("id", "BIGINT", False), ("author_id", "INTEGER", True), ("price", "NUMERIC(6, 2)", True),
             ("added", "TIMESTAMP WITH TIME ZONE", True), ("tags", "TEXT[]", True)])
        self.assertEqual(about.get_columns("book")[0]["identity"]["start"], 10)
        self.assertEqual([(column["autoincrement"], column["comment"]) for column in about.get_columns("author")], [(True, None), (False, "in full")])
        self.assertEqual(about.get_pk_constraint("book")["constrained_columns"], ["id"])
        key, = about.get_foreign_keys("book")
        self.assertEqual((key["constrained_columns"], key["referred_table"], key["options"]["ondelete"]), (["author_id"], "author", "CASCADE"))
        self.assertEqual([(index["name"], index["column_names"]) for index in about.get_indexes("book")], [("ix_book_author_id", ["author_id"])])
        self.assertEqual([each["column_names"] for each in about.get_unique_constraints("author")], [["name"]])
        self.assertEqual([(each["name"], each["sqltext"]) for each in about.get_check_constraints("book")], [("not_free", "price > 0")])
        self.assertEqual(about.get_table_comment("author"), {"text": "who writes"})

    def test_a_reflected_derived_relation_can_be_queried(self):
        reflected = sa.MetaData()
        reflected.reflect(self.engine, views=True)
        reports = reflected.tables["reports_to"]
        with self.engine.connect() as db:
            self.assertEqual(db.execute(sa.select(reports.c.boss).where(reports.c.person == "eli").order_by("boss")).all(), [("ada",), ("bo",)])


unittest.main()
