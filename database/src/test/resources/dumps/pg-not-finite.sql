--
-- PostgreSQL database dump
--
CREATE TABLE public.t (d date, x real DEFAULT 0);
COPY public.t (d, x) FROM stdin;
2020-01-02	1.5
infinity	NaN
\.
