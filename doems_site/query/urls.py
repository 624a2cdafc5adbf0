"""The catalogue's pages and files."""

from django.urls import path

from doems_site.builds.views import build
from doems_site.query import class_page, egfr, files, model_page, results, statistics

urlpatterns = [
    path("query/", results.page, name="query"),
    *(
        path(f"query/{table}.csv", files.table_csv, {"table": table}, name=f"{table}.csv")
        for table in files.LISTINGS
    ),
    path("model/", model_page.page, name="model"),
    path("build/", build, name="build"),
    path("class/<str:classlabel>/", class_page.page, name="class"),
    path("egfr/", egfr.page, name="egfr"),
    path("statistics/", statistics.page, name="statistics"),
]
