# Example rules, in Prometheus' own format. For the Prometheus operator, put them under a PrometheusRule's spec.
groups:
  - name: folio-perms
    rules:
      - alert: FolioPermsStale
        expr: folio_perms_staleness_seconds > 30
        labels: {severity: critical}
        annotations:
          summary: A replica is cut off from the API server, and may still grant what has been revoked.
      - alert: FolioPermsFailing
        expr: sum(rate(folio_perms_request_duration_seconds_count{code=~"5.."}[5m])) > 0.1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: REST calls are failing; the log has the cause.
      - alert: FolioPermsPeerLagging
        expr: increase(folio_perms_peer_failures_total[10m]) > 3
        labels: {severity: warning}
        annotations:
          summary: Writes were acknowledged before another replica showed them.
      - alert: FolioPermsNoLeader
        expr: sum(folio_perms_leader) < 1 or absent(folio_perms_leader)
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: No replica runs the controllers, so statuses and applied modules wait.
      - alert: FolioPermsChangeStuck
        expr: max by (tenant) (folio_perms_unfinished_changes) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: An install, delete or purge in tenant {{ $labels.tenant }} is not getting finished.
      - alert: FolioPermsReconcileErrors
        expr: sum by (controller) (rate(controller_runtime_reconcile_errors_total{controller=~"permission.*"}[10m])) > 0.05
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The {{ $labels.controller }} controller keeps failing.
      - alert: FolioPermsPackHarmed
        expr: folio_perms_packs_damaged > 0 or increase(folio_perms_packs_lost_total[1h]) > 0 or (folio_perms_packs_lost_total unless folio_perms_packs_lost_total offset 1h)
        labels: {severity: critical}
        annotations:
          summary: A pack of tenant {{ $labels.tenant }} was edited or deleted, so records are missing; the events and the log have them.
      - alert: FolioPermsRuleViolated
        expr: max by (tenant, rule) (folio_perms_rule_violations) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The rule {{ $labels.rule }} of tenant {{ $labels.tenant }} is broken; "folio-perms check" says by whom.
