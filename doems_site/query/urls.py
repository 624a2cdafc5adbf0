"""The catalogue's pages and files."""

from django.urls import path

from doems_site.builds.views import build
from doems_site.query import class_page, egfr, results, statistics

urlpatterns = [
    path("query/", results.page, name="query"),
    path("query/classes.csv", results.table_csv, {"table": "classes"}, name="classes.csv"),
    path("query/datasets.csv", results.table_csv, {"table": "datasets"}, name="datasets.csv"),
    path("build/", build, name="build"),
    path("class/<str:classlabel>/", class_page.page, name="class"),
    path("egfr/", egfr.page, name="egfr"),
    path("statistics/", statistics.page, name="statistics"),
]
