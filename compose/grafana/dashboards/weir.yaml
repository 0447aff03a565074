apiVersion: 1
providers:
  - name: weir
    type: file
    folder: Weir
    options:
      path: /var/lib/grafana/dashboards
