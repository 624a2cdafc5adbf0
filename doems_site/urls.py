from django.contrib import admin
from django.urls import include, path, re_path
from django.views.generic import RedirectView, TemplateView

from doems_site import views
from doems_site.api.routes import api
from doems_site.query.urls import urlpatterns as catalogue_pages
from doems_site.serving import progress
from doems_site.workbench import analyze, design, fit, infer, screen, start
from doems_site.workbench.selection.page import page as select_page

urlpatterns = [
    path("", views.home, name="home"),
    *catalogue_pages,
    path("start/", start.page, name="start"),
    path("analyze/", analyze.page, name="analyze"),
    path("next/", analyze.next_page, name="next"),
    path("design/", design.page, name="design"),
    path("design/sheet.csv", design.sheet_csv, name="sheet.csv"),
    path("screen/", screen.page, name="screen"),
    path("select/", select_page, name="select"),
    path("infer/", infer.page, name="infer"),
    path("fit/", fit.page, name="fit"),
    path("job/", progress.status, name="job"),
    path("study/", include("doems_site.studies.urls")),
    path("glossary/", TemplateView.as_view(template_name="glossary.html"), name="glossary"),
    path("help/", include("doems_site.manual")),
    path("robots.txt", TemplateView.as_view(template_name="robots.txt", content_type="text/plain")),
    path("favicon.ico", RedirectView.as_view(url="/static/icon.svg")),
    re_path("^health/?$", views.health, name="health"),
    path("api/v1/", api.urls),
    re_path("^api/", views.no_such_route),
    path("admin/", admin.site.urls),
]
