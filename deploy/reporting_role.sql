-- A role that can read one food bank's views and nothing else. Run it in that bank's database,
-- after the first run, as a user who may create roles:
--     psql -v ON_ERROR_STOP=1 -f deploy/reporting_role.sql foodbank
-- With the setting database_schema, name the schema first:
--     psql -v ON_ERROR_STOP=1 -c "set search_path = north" -f deploy/reporting_role.sql warehouse
-- It prints the role's name, and how to give a reader a login. Migrations keep the role's grants,
-- and extend them to the views that they add.
--
-- Roles belong to the whole PostgreSQL server. So only its first food bank, if that is in the schema
-- public, gets the name foodbank_reader. Any other gets DATABASE_SCHEMA_reader.
do $$
declare
    reader name := current_database() || '_' || current_schema() || '_reader';
    this_database oid := (select oid from pg_database where datname = current_database());
    has_the_plain_name boolean;
    serves_another_bank boolean;
    view_name name;
    others text;
begin
    if to_regprocedure(quote_ident(current_schema()) || '.foodbank_views()') is null then
        raise exception 'The schema % has no views of this release yet. Run foodbank on it first.',
            coalesce(current_schema(), 'in search_path');
    end if;

    has_the_plain_name := exists (
        select from pg_class, aclexplode(relacl)
        where oid = to_regclass('monthly_kpis') and grantee = to_regrole('foodbank_reader'));
    if has_the_plain_name or (current_schema() = 'public' and to_regrole('foodbank_reader') is null)
    then
        reader := 'foodbank_reader';
    end if;

    serves_another_bank := exists (
        select from pg_shdepend
        where refobjid = to_regrole(quote_ident(reader)) and dbid not in (0, this_database)
    ) or exists (
        select from pg_class, aclexplode(relacl)
        where relname = 'monthly_kpis' and oid != to_regclass('monthly_kpis')
            and grantee = to_regrole(quote_ident(reader)));
    if serves_another_bank and has_the_plain_name then
        raise warning 'foodbank_reader also reads another database or schema.'
            using hint = format('To give this food bank a role of its own, run this script again '
                'after: revoke all on all tables in schema %I from foodbank_reader',
                current_schema());
    elsif serves_another_bank then
        raise exception 'The role % already reads another database or schema. Rename that role.',
            reader;
    end if;

    if to_regrole(quote_ident(reader)) is null then
        execute format('create role %I nologin', reader);
    end if;
    -- Migrations know the role by this comment.
    execute format('comment on role %I is %L', reader, 'Reads one food bank''s views');
    -- PostgreSQL would spend seconds on compiling queries that run in milliseconds.
    execute format('alter role %I set jit = off', reader);
    execute format('grant connect on database %I to %I', current_database(), reader);
    execute format('grant usage on schema %I to %I', current_schema(), reader);
    foreach view_name in array foodbank_views() loop
        execute format('grant select on %I to %I', view_name, reader);
    end loop;

    -- Up to 0.2.0 this script granted every view in the schema. Dashboards may rest on some.
    select string_agg(distinct oid::regclass::text, ', ') into others
    from pg_class, aclexplode(relacl)
    where grantee = to_regrole(quote_ident(reader)) and relname != all (foodbank_views());
    if others is not null then
        raise warning '% can also read %, which foodbank did not make.', reader, others
            using hint = format('If that is not meant: revoke all on %s from %I', others, reader);
    end if;

    -- A role's own settings do not pass to its members, so each login needs them too.
    raise notice 'The role is %.', reader using hint = format(
        'For each reader: create role analyst login in role %I; alter role analyst set jit = off; '
        'alter role analyst set search_path = %I;', reader, current_schema());
end
$$;
