-- A role that can read foodbank's views and nothing else. Run it in foodbank's database, after
-- the first run, as a user who may create roles:
--     psql -v ON_ERROR_STOP=1 -f deploy/reporting_role.sql foodbank
-- Then give a login to each reader:
--     create role analyst login password '...' in role foodbank_reader;
-- Migrations keep these grants, and extend them to the views that they add.
do $$
declare
    view_name name;
begin
    if to_regclass('monthly_kpis') is null then
        raise exception 'This database has no foodbank views yet. Run foodbank on it first.';
    end if;
    if to_regrole('foodbank_reader') is null then
        create role foodbank_reader nologin;
    end if;
    execute format('grant connect on database %I to foodbank_reader', current_database());
    execute format('grant usage on schema %I to foodbank_reader', current_schema());
    for view_name in select viewname from pg_views where schemaname = current_schema() loop
        execute format('grant select on %I to foodbank_reader', view_name);
    end loop;
end
$$;
