apiVersion: 1
datasources:
  - name: Prometheus
    uid: prometheus
    type: prometheus
    access: proxy
    url: http://prometheus:9090
    isDefault: true
    jsonData:
      # The scrape interval of compose/prometheus.yml, from which Grafana works out a rate's range.
      timeInterval: 5s
