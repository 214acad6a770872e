-- One database for foodbank and one for Prefect, each with an owner that is no superuser.
-- psql (15 or later) takes the passwords from the environment. DB_NAME_SUFFIX, if set, is added to
-- every name, for a second installation on the same server.
\getenv foodbank_password APP_DB_PASSWORD
\getenv prefect_password PREFECT_DB_PASSWORD
\getenv suffix DB_NAME_SUFFIX
\if :{?suffix}
\else
    \set suffix ''
\endif
\set foodbank foodbank :suffix
\set prefect prefect :suffix

create role :foodbank login password :'foodbank_password';
create database :foodbank owner :foodbank;
revoke connect on database :foodbank from public;

create role :prefect login password :'prefect_password';
create database :prefect owner :prefect;
revoke connect on database :prefect from public;
