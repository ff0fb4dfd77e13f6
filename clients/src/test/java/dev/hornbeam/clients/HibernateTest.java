package dev.hornbeam.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Version;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;
import org.hibernate.exception.ConstraintViolationException;
import org.junit.jupiter.api.Test;

class HibernateTest extends Served {
    @Entity(name = "Customer")
    static class Customer {
        @Id
        @GeneratedValue(strategy = GenerationType.IDENTITY)
        Long id;

        @Column(unique = true, nullable = false)
        String name;

        @Version
        int version;

        @ManyToOne
        Customer sponsor;

        @OneToMany(mappedBy = "customer", cascade = CascadeType.ALL)
        List<Purchase> purchases = new ArrayList<>();
    }

    @Entity(name = "Purchase")
    static class Purchase {
        @Id
        @GeneratedValue
        Long id;

        @ManyToOne
        Customer customer;

        @Enumerated(EnumType.STRING)
        DayOfWeek weekday = DayOfWeek.FRIDAY;

        BigDecimal price = new BigDecimal("19.90");
        UUID receipt = new UUID(1, 2);
        Instant paid = Instant.parse("2026-01-31T10:00:00.000001Z");
        LocalDate due = LocalDate.of(2026, 2, 28);
        LocalTime slot = LocalTime.NOON;
        byte[] signature = {0, -1};
        String[] labels = {"a", "b"};
        float weight = 0.1f;
        boolean gift = true;
    }

    private SessionFactory open(String action) {
        return new Configuration()
                .addAnnotatedClasses(Customer.class, Purchase.class)
                .setProperty("hibernate.connection.url", url())
                .setProperty("hibernate.connection.username", "me")
                .setProperty("hibernate.connection.password", TOKEN)
                .setProperty("hibernate.hbm2ddl.auto", action)
                .setProperty("hibernate.hbm2ddl.halt_on_error", true)
                .setProperty("hibernate.jdbc.batch_size", 20)
                .buildSessionFactory();
    }

    @Test
    void createsItsSchemaWorksAndFindsItAgain() {
        try (SessionFactory factory = open("create")) {
            List<Customer> customers = List.of(new Customer(), new Customer(), new Customer());
            factory.inTransaction(session -> {
                for (int i = 0; i < customers.size(); i++) {
                    Customer customer = customers.get(i);
                    customer.name = "c" + i;
                    customer.sponsor = i == 0 ? null : customers.get(i - 1);
                    for (int n = 0; n < 30; n++) {
                        customer.purchases.add(new Purchase());
                        customer.purchases.get(n).customer = customer;
                    }
                    session.persist(customer);
                }
            });
            assertThat(customers).map(customer -> customer.id).containsExactly(1L, 2L, 3L);
            factory.inTransaction(session -> {
                session.find(Customer.class, 2L, LockModeType.PESSIMISTIC_WRITE).name = "renamed";
                assertThat(session.createQuery(
                                        "from Purchase p where p.customer.name = :name order by p.id", Purchase.class)
                                .setParameter("name", "renamed")
                                .setFirstResult(25)
                                .setMaxResults(10)
                                .list())
                        .hasSize(5)
                        .first()
                        .usingRecursiveComparison()
                        .ignoringFields("id", "customer")
                        .isEqualTo(new Purchase());
                assertThat(session.createQuery(
                                        "with chain as (select c.id as id from Customer c where c.sponsor is null union select c.id as id from chain h join Customer c on c.sponsor.id = h.id) select count(*) from chain",
                                        Long.class)
                                .getSingleResult())
                        .isEqualTo(3);
                session.remove(session.find(Customer.class, 3L));
            });
            assertThatThrownBy(() ->
                            factory.inTransaction(session -> session.find(Customer.class, 1L).name = "renamed"))
                    .satisfiesAnyOf(
                            failure -> assertThat(failure).isInstanceOf(ConstraintViolationException.class),
                            failure -> assertThat(failure).hasCauseInstanceOf(ConstraintViolationException.class));
        }
        for (String action : List.of("validate", "update")) {
            try (SessionFactory factory = open(action)) {
                long left =
                        factory.fromSession(session -> session.createQuery("select count(*) from Purchase", Long.class)
                                .getSingleResult());
                assertThat(left).isEqualTo(60);
            }
        }
    }
}
