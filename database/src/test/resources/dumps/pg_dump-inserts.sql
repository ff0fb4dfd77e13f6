--
-- PostgreSQL database dump
--

\restrict Vcc4TNU58v4sevKGBzQN0BJU26RkGOyYWgbJsezUVYdFkuUbyg1kzqjutBvXHNu

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

ALTER TABLE IF EXISTS ONLY public.staff DROP CONSTRAINT IF EXISTS staff_boss_fkey;
DROP TRIGGER IF EXISTS g ON public.log;
DROP INDEX IF EXISTS public.staff_name_idx;
DROP INDEX IF EXISTS public.staff_boss_idx;
ALTER TABLE IF EXISTS ONLY public.staff DROP CONSTRAINT IF EXISTS staff_pkey;
ALTER TABLE IF EXISTS public.staff ALTER COLUMN id DROP DEFAULT;
DROP SEQUENCE IF EXISTS public.staff_id_seq;
DROP TABLE IF EXISTS public.log2;
DROP TABLE IF EXISTS public.log1;
DROP TABLE IF EXISTS public.log;
DROP VIEW IF EXISTS public.bosses;
DROP TABLE IF EXISTS public.staff;
DROP FUNCTION IF EXISTS public.wipe();
DROP TYPE IF EXISTS public.mood;
--
-- Name: mood; Type: TYPE; Schema: public; Owner: -
--

CREATE TYPE public.mood AS ENUM (
    'ok',
    'sad'
);


--
-- Name: wipe(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.wipe() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ begin delete from staff; return new; end $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: staff; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.staff (
    id integer NOT NULL,
    boss integer,
    name character varying(20) DEFAULT 'new'::character varying NOT NULL,
    pay numeric(8,2),
    hired timestamp with time zone DEFAULT now(),
    m public.mood,
    tags text[],
    doc jsonb,
    CONSTRAINT staff_pay_check CHECK ((pay > (0)::numeric))
);


--
-- Name: TABLE staff; Type: COMMENT; Schema: public; Owner: -
--

COMMENT ON TABLE public.staff IS 'a; b';


--
-- Name: bosses; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.bosses AS
 SELECT staff.boss
   FROM public.staff;


--
-- Name: log; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.log (
    id bigint NOT NULL,
    y integer,
    twice integer GENERATED ALWAYS AS ((y * 2)) STORED
)
PARTITION BY RANGE (y);


--
-- Name: log1; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.log1 (
    id bigint NOT NULL,
    y integer,
    twice integer GENERATED ALWAYS AS ((y * 2)) STORED
);


--
-- Name: log2; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.log2 (
    id bigint NOT NULL,
    y integer,
    twice integer GENERATED ALWAYS AS ((y * 2)) STORED
);


--
-- Name: log_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

ALTER TABLE public.log ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.log_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: staff_id_seq; Type: SEQUENCE; Schema: public; Owner: -
--

CREATE SEQUENCE public.staff_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


--
-- Name: staff_id_seq; Type: SEQUENCE OWNED BY; Schema: public; Owner: -
--

ALTER SEQUENCE public.staff_id_seq OWNED BY public.staff.id;


--
-- Name: log1; Type: TABLE ATTACH; Schema: public; Owner: -
--

ALTER TABLE ONLY public.log ATTACH PARTITION public.log1 FOR VALUES FROM (0) TO (10);


--
-- Name: log2; Type: TABLE ATTACH; Schema: public; Owner: -
--

ALTER TABLE ONLY public.log ATTACH PARTITION public.log2 DEFAULT;


--
-- Name: staff id; Type: DEFAULT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.staff ALTER COLUMN id SET DEFAULT nextval('public.staff_id_seq'::regclass);


--
-- Data for Name: log1; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.log1 (id, y) VALUES (1, 1);


--
-- Data for Name: log2; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.log2 (id, y) VALUES (2, 20);


--
-- Data for Name: staff; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.staff (id, boss, name, pay, hired, m, tags, doc) VALUES (1, NULL, 'O''Hara\	
ż', 1.50, '2024-10-27 00:30:00+00', 'ok', '{a,b}', '{"a": 1}');
INSERT INTO public.staff (id, boss, name, pay, hired, m, tags, doc) VALUES (2, 1, 'Bo', NULL, NULL, NULL, NULL, NULL);


--
-- Name: log_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.log_id_seq', 2, true);


--
-- Name: staff_id_seq; Type: SEQUENCE SET; Schema: public; Owner: -
--

SELECT pg_catalog.setval('public.staff_id_seq', 2, true);


--
-- Name: staff staff_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.staff
    ADD CONSTRAINT staff_pkey PRIMARY KEY (id);


--
-- Name: staff_boss_idx; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX staff_boss_idx ON public.staff USING btree (boss);


--
-- Name: staff_name_idx; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX staff_name_idx ON public.staff USING btree (name);


--
-- Name: log g; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER g AFTER INSERT ON public.log FOR EACH ROW EXECUTE FUNCTION public.wipe();


--
-- Name: staff staff_boss_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.staff
    ADD CONSTRAINT staff_boss_fkey FOREIGN KEY (boss) REFERENCES public.staff(id) ON DELETE CASCADE;


--
-- PostgreSQL database dump complete
--

\unrestrict Vcc4TNU58v4sevKGBzQN0BJU26RkGOyYWgbJsezUVYdFkuUbyg1kzqjutBvXHNu

